import { least, rounded } from '@wave-mezzanine/core';
import {
  childrenNamed,
  type MpdSegment,
  parseDuration,
  type Sample,
  TFHD,
  tfhd,
  type TrackFragment,
  TRUN,
  trun,
  type XmlElement,
} from '@wave-mezzanine/isobmff';
import type { Agreement } from './agreement.js';
import type { Header } from './header-check.js';

/** MPDs state durations to the millisecond. */
const ROUNDING = 0.001;
/** An encoder may pass its average rate by this share. */
const RATE_SLACK = 0.1;

const seconds = (value: number): string => `${rounded(value, 4)} s`;

/** Compares the times of a track's samples with each other, and with the MPD's. */
export class TimingCheck {
  private nextDecodeTime: number | undefined;
  private lastSequenceNumber = 0;
  private segment = { start: Infinity, ticks: 0 };
  private readonly total = { start: Infinity, ticks: 0, bytes: 0, longestSample: 0, longestSegment: 0 };
  /** What the edit list skips, in the track's timescale. */
  private readonly skipped: number;

  constructor(
    private readonly header: Header,
    private readonly mpd: XmlElement,
    private readonly agreement: Agreement,
  ) {
    this.skipped = Math.max(0, header.track.edits.at(-1)?.mediaTime ?? 0);
  }

  /** Of what has been seen, in seconds. */
  get duration(): number {
    // An edit that only makes up for the delay of B-frames cuts nothing.
    const cut = Math.max(0, this.skipped - this.total.start);
    return Math.max(0, this.total.ticks - cut) / this.header.track.timescale;
  }

  get isAtSegmentStart(): boolean {
    return this.segment.ticks === 0;
  }

  fragment(sequenceNumber: number, { samples, boxes }: TrackFragment): void {
    const { agreement, total, segment, header, duration: time } = this;
    const [first] = samples;
    if (sequenceNumber <= this.lastSequenceNumber)
      agreement.add('the sequence numbers of the fragments do not rise', time);
    this.lastSequenceNumber = sequenceNumber;
    if (!first) return;
    if (first.decodeTime !== (this.nextDecodeTime ?? first.decodeTime))
      agreement.add(
        `a fragment has the decode time ${first.decodeTime}, and the one before ended at ${this.nextDecodeTime}`,
        time,
      );
    if (this.isAtSegmentStart && !first.isSync) agreement.add('a segment does not start with a sync sample', time);
    if (header.video && header.representation.attributes['containerProfiles']?.includes('cmf2'))
      this.checkSelfContained(boxes);
    segment.start = Math.min(
      segment.start,
      least(samples.map(({ decodeTime, compositionOffset }: Sample): number => decodeTime + compositionOffset)),
    );
    total.start = Math.min(total.start, segment.start);
    for (const { decodeTime, duration, size } of samples) {
      this.nextDecodeTime = decodeTime + duration;
      segment.ticks += duration;
      total.ticks += duration;
      total.bytes += size;
      total.longestSample = Math.max(total.longestSample, duration);
    }
  }

  /** `stated` is the segment that has just been read, as the MPD has it. */
  endSegment(name: string, stated: MpdSegment): void {
    const { segment, total, header, skipped } = this;
    this.segment = { start: Infinity, ticks: 0 };
    total.longestSegment = Math.max(total.longestSegment, segment.ticks);
    if (segment.ticks === 0) return this.agreement.add(`the segment ${name} has no samples`, this.duration);
    const [{ timescale, hasTimeline }, own] = [header.representation.template!, header.track.timescale];
    const [start, length] = [stated.time / timescale, stated.duration / timescale];
    // Without a timeline an MPD may be off by half a segment. With one, packagers differ on whether an edit counts.
    const slack = hasTimeline ? skipped / own + 0.5 / Math.min(timescale, own) : length / 2;
    if (Math.abs(start - segment.start / own) > slack)
      this.agreement.add(
        `the segment ${name} starts at ${seconds(segment.start / own)}, and the MPD says ${seconds(start)}`,
        start,
      );
    if (hasTimeline && Math.abs(length - segment.ticks / own) > slack)
      this.agreement.add(
        `the segment ${name} lasts ${seconds(segment.ticks / own)}, and the MPD says ${seconds(length)}`,
        start,
      );
  }

  finish(): void {
    const { agreement, total, duration, header } = this;
    const [{ timescale }, { duration: stated = duration, attributes }] = [header.track, header.representation];
    const frame = total.longestSample / timescale + ROUNDING;
    if (Math.abs(stated - duration) > frame)
      agreement.add(`the samples last ${seconds(duration)}, and the MPD says ${seconds(stated)}`);
    const whole = parseDuration(this.mpd.attributes['mediaPresentationDuration']) ?? stated;
    if (childrenNamed(this.mpd, 'Period').length === 1 && Math.abs(whole - stated) > frame)
      agreement.add(`the MPD lasts ${seconds(whole)}, and its one Period ${seconds(stated)}`);
    const longest = parseDuration(this.mpd.attributes['maxSegmentDuration']) ?? Infinity;
    if (total.longestSegment / timescale > longest + frame)
      agreement.add(
        `a segment lasts ${seconds(total.longestSegment / timescale)}, and the MPD allows ${seconds(longest)}`,
      );
    const buffered = Math.max(1, parseDuration(this.mpd.attributes['minBufferTime']) ?? 0);
    if (8 * total.bytes > Number(attributes['bandwidth']) * ((1 + RATE_SLACK) * duration + buffered))
      agreement.add(
        `the samples take ${Math.round((8 * total.bytes) / duration)} bit/s, and the MPD says ${attributes['bandwidth']}`,
      );
  }

  private checkSelfContained(boxes: TrackFragment['boxes']): void {
    const [{ flags: stated = 0 }, { flags: own = 0, version, count }] = [tfhd.get(boxes), trun.get(boxes)];
    const has = (key: 'duration' | 'size' | 'sampleFlags'): boolean => Boolean(stated & TFHD[key] || own & TRUN[key]);
    const hasFlags = has('sampleFlags') || (count === 1 && own & TRUN.firstSampleFlags);
    if (!(has('duration') && has('size') && hasFlags && version === 1))
      this.agreement.add(
        'the MPD says cmf2, and a fragment relies on the header or has unsigned offsets',
        this.duration,
      );
  }
}
