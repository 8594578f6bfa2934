import { type PictureFormat, planesOf } from '../pictures/picture-format.js';
import type { Both, Picture, PictureSource } from '../pictures/picture-source.js';
import type { Pairing } from '../quality-report.js';
import type { FrameIdentities } from './frame-numbers.js';
import type { PicturePair } from './pair-plan.js';

/** Two pictures to compare, which the next pair may overwrite. */
export interface Paired {
  readonly frame: number;
  readonly pictures: Both<Picture>;
  /** Paired by time, but not with the nearest picture. */
  readonly moved?: boolean;
}

export type PairStream = AsyncGenerator<Paired, void>;

/** A way of pairing two videos. */
export interface Choice {
  readonly by: Pairing['by'];
  readonly pairs: (sources: Both<PictureSource>) => PairStream;
  readonly notes: readonly string[];
  /** Present where the annotations decide the pairs. */
  readonly plan?: { readonly pairs: readonly PicturePair[]; readonly reference: FrameIdentities };
  /** Present where the pairs are a guess. Once both videos have been read, it gives the choice that is right. */
  readonly hindsight?: () => Choice | undefined;
}

/** A partner is never looked for further than this many pictures away, as they are all held in memory. */
const MAX_REACH = 8;
/** More than a container's rounding of times, in seconds. */
const TIME_SLACK = 0.002;
const SAMPLES_COMPARED = 20_000;

/** The mean squared difference of some of two pictures' luma samples. */
export function mismatch([first, second]: Both<Picture>, format: PictureFormat): number {
  const [[a], [b]] = [planesOf(first.bytes, format), planesOf(second.bytes, format)];
  // An odd step does not keep to the same few columns.
  const step = Math.floor(a.length / SAMPLES_COMPARED) | 1;
  let sum = 0;
  for (let at = 0; at < a.length; at += step) sum += (a[at]! - b[at]!) ** 2;
  return (sum * step) / a.length;
}

/** Coding noise alone does not halve a mismatch. */
export const isClearlyLess = (candidate: number, usual: number): boolean => candidate < usual / 2;

/** The pairs of a plan, or without one, first with first. */
export async function* listedPairs(sources: Both<PictureSource>, plan?: readonly PicturePair[]): PairStream {
  sources[1].wanted = plan && new Set(plan.map(({ distortedIndex }: PicturePair): number => distortedIndex));
  for (let index = 0; index < (plan?.length ?? Infinity); index++) {
    const pair = plan?.[index] ?? { frame: index + 1, referenceIndex: index, distortedIndex: index };
    const [reference, distorted] = await Promise.all([
      sources[0].take(pair.referenceIndex),
      sources[1].take(pair.distortedIndex),
    ]);
    if (!reference || !distorted) return;
    yield { frame: pair.frame, pictures: [reference, distorted] };
  }
}

function best(pictures: readonly Picture[], cost: (picture: Picture) => number): [Picture, number] {
  return pictures
    .map((picture: Picture): [Picture, number] => [picture, cost(picture)])
    .reduce((a: [Picture, number], b: [Picture, number]): [Picture, number] => (b[1] < a[1] ? b : a));
}

/**
 * Pairs each picture of the slower video with the other's nearest in time, counted from each one's first picture.
 * Converters differ in which pictures they keep, so a close neighbour that clearly matches better is taken instead.
 * No picture is used twice, so a frozen one still scores badly.
 */
export async function* pairsByTime(
  sources: Both<PictureSource>,
  rates: Both<number>,
  format: PictureFormat,
): PairStream {
  const referenceIsSlower = rates[0] < rates[1];
  const [slower, faster] = referenceIsSlower ? sources : [sources[1], sources[0]];
  const period = 1 / Math.min(...rates);
  const reach = (periods: number): number => Math.min(periods * period, MAX_REACH / Math.max(...rates)) + TIME_SLACK;
  // FFmpeg's -r shows each picture more than a period late.
  const [before, after] = [reach(2), reach(1)];
  const offset = ((await faster.peek(0))?.time ?? 0) - ((await slower.peek(0))?.time ?? 0);
  let unused = 0;
  for (let index = 0, picture; (picture = await slower.take(index)); index++) {
    const time = picture.time + offset;
    const near: Picture[] = [];
    for (let at = unused; near.length <= 2 * MAX_REACH; at++) {
      faster.release(unused);
      const candidate = await faster.peek(at);
      if (!candidate && at === unused) return;
      if (!candidate || candidate.time > time + after) break;
      if (candidate.time >= time - before) near.push(candidate);
      else if (near.length === 0) unused = at + 1;
    }
    if (near.length === 0) continue;
    const [nearest, distance] = best(near, (other: Picture): number => Math.abs(other.time - time + TIME_SLACK / 2));
    const unlike = (other: Picture): number => mismatch([picture, other], format);
    const [likest, least] = best(near, unlike);
    const moved = isClearlyLess(least, unlike(nearest));
    // The other video has ended, or has a gap here.
    if (!moved && distance > period / 2 + TIME_SLACK) continue;
    const partner = moved ? likest : nearest;
    unused = partner.index + 1;
    const pictures: Both<Picture> = referenceIsSlower ? [picture, partner] : [partner, picture];
    yield { frame: pictures[0].index + 1, pictures, moved };
  }
}
