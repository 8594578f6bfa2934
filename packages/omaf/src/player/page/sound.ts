import { readRange, type SampleData, writeFragment, writeInit } from '@wave-mezzanine/isobmff';
import { type MediaTrack, segmentAt } from '../../read/content.js';

const SECONDS_AHEAD = 4;

function next(target: EventTarget, type: string): Promise<void> {
  return new Promise((resolve: () => void): void =>
    target.addEventListener(type, (): void => resolve(), { once: true }),
  );
}

/** Plays a sound track through Media Source Extensions. It is packed anew, because browsers refuse files with `resv`. */
export class Sound {
  /** A video element, because only that may start muted without a click. */
  readonly element = Object.assign(document.createElement('video'), { hidden: true });
  private readonly source = new MediaSource();
  private buffer!: SourceBuffer;
  private nextSegment = 0;
  private isBusy = false;

  private constructor(private readonly track: MediaTrack) {}

  static async open(track: MediaTrack): Promise<Sound> {
    const type = `audio/mp4; codecs="${track.entry.codecs}"`;
    if (!MediaSource.isTypeSupported(type)) throw new Error(`this browser cannot play ${track.entry.codecs}`);
    const sound = new Sound(track);
    document.body.append(Object.assign(sound.element, { src: URL.createObjectURL(sound.source) }));
    await next(sound.source, 'sourceopen');
    sound.buffer = Object.assign(sound.source.addSourceBuffer(type), { timestampOffset: track.timeOffset });
    const { id, handler, timescale, sampleEntries } = track.header;
    const tracks = [{ id, handler, timescale, sampleEntry: sampleEntries[0]! }];
    await sound.append(writeInit({ brands: { major: 'iso6', compatible: ['iso6'] }, tracks }));
    return sound;
  }

  /** Whether it has sound for this time at hand. */
  covers(time: number): boolean {
    const { buffered } = this.element;
    for (let index = 0; index < buffered.length; index++)
      if (time >= buffered.start(index) && time < buffered.end(index) - 0.02) return true;
    return false;
  }

  /** Whether sound for this time is still to be loaded. */
  awaits(time: number): boolean {
    return (
      !this.covers(time) && (this.isBusy || (this.track.segments[this.nextSegment]?.start ?? Infinity) <= time + 1)
    );
  }

  restartAt(time: number): void {
    this.nextSegment = Math.max(0, segmentAt(this.track.segments, time) - 1);
  }

  /** Loads one more segment if it is due. The browser drops what has been played when it needs room. */
  async fill(time: number): Promise<void> {
    const segment = this.track.segments[this.nextSegment];
    if (this.isBusy || !segment || segment.start > time + SECONDS_AHEAD) return;
    this.isBusy = true;
    const number = ++this.nextSegment;
    const stored = await segment.samples();
    const samples: SampleData[] = [];
    for (const sample of stored)
      samples.push({ data: await readRange(sample.source, sample), duration: sample.duration, isSync: true });
    await this.append(
      writeFragment(number, [{ trackId: this.track.header.id, decodeTime: stored[0]!.decodeTime, samples }]),
    );
    // Until then, the browser holds back the last of the sound.
    if (number === this.track.segments.length) this.source.endOfStream();
    this.isBusy = false;
    await this.fill(time);
  }

  private async append(bytes: Uint8Array): Promise<void> {
    this.buffer.appendBuffer(bytes as Uint8Array<ArrayBuffer>);
    await next(this.buffer, 'updateend');
    if (this.element.error) throw new Error(this.element.error.message);
  }
}
