import { FORMAT_LIMITS, required, withinLimit } from '../errors.js';
import { wholeAttribute } from './values.js';
import { childrenNamed, element, type XmlElement } from './xml.js';

/** Segments of one length, one after another: an `S` element. Times are in the template's timescale. */
export interface SegmentRun {
  readonly time: number;
  readonly duration: number;
  readonly count: number;
  /** How many files each is cut into, where that is stated. */
  readonly parts?: number | undefined;
}

/** Adds the next segment, so that a timeline of like segments stays one run however long it is. */
export function extendTimeline(runs: SegmentRun[], duration: number, parts?: number): void {
  const last = runs.at(-1);
  if (last?.duration === duration && last.parts === parts) runs[runs.length - 1] = { ...last, count: last.count + 1 };
  else runs.push({ time: timelineEnd(runs), duration, count: 1, parts });
}

export function timelineEnd(runs: readonly SegmentRun[]): number {
  const last = runs.at(-1);
  return last ? last.time + last.count * last.duration : 0;
}

export function timelineElement(runs: readonly SegmentRun[]): XmlElement {
  const entry = ({ time, duration, count, parts }: SegmentRun, index: number): XmlElement => {
    const followsOn = index > 0 && time === timelineEnd([runs[index - 1]!]);
    return element('S', {
      t: followsOn ? undefined : time,
      d: duration,
      k: parts,
      r: count > 1 ? count - 1 : undefined,
    });
  };
  return element('SegmentTimeline', {}, runs.map(entry));
}

/** How many segments reach `end`. An MPD's rounded duration must not add a sliver of one more. */
export function segmentsUntil(end: number | undefined, time: number, duration: number): number {
  return Math.max(0, Math.ceil((required(end, 'duration for the Period') - time) / duration - 1e-3));
}

/** `end` is the end of the Period, up to which a negative `r` repeats. */
export function readTimeline(timeline: XmlElement, end: number | undefined): SegmentRun[] {
  const entries = childrenNamed(timeline, 'S');
  const runs: SegmentRun[] = [];
  let files = 0;
  for (const [index, { attributes }] of entries.entries()) {
    const time = wholeAttribute(attributes, 't') ?? timelineEnd(runs);
    const duration = required(wholeAttribute(attributes, 'd', 1), '"d" in an S element');
    const [repeats, parts] = [wholeAttribute(attributes, 'r', -1) ?? 0, wholeAttribute(attributes, 'k', 1)];
    const next = wholeAttribute(entries[index + 1]?.attributes ?? {}, 't');
    const count = repeats < 0 ? segmentsUntil(next ?? end, time, duration) : repeats + 1;
    withinLimit((files += count * (parts ?? 1)), FORMAT_LIMITS.maxSegments, 'or more segments');
    runs.push({ time, duration, count, parts });
  }
  return runs;
}
