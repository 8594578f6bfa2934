import { spansOf } from '@wave-mezzanine/core';
import { outOfOrder } from '@wave-mezzanine/verify';
import type { FrameIdentities, FrameIdentity } from './frame-numbers.js';

export interface PicturePair {
  readonly frame: number;
  readonly referenceIndex: number;
  readonly distortedIndex: number;
}

/** A picture further than this out of order is not scored, as those in between would have to be held in memory. */
const MAX_DISPLACEMENT = 16;

/** Pairs each frame of the reference with its first showing in the distorted file. */
export function planPairs(reference: FrameIdentities, distorted: FrameIdentities): PicturePair[] {
  const labels = new Set(reference.map((frame: FrameIdentity | undefined): string | undefined => frame?.label));
  // Two rungs of a ladder have different labels and the same frames. In a splice, the label tells frames apart.
  const byLabel = distorted.some((frame: FrameIdentity | undefined): boolean => !!frame && labels.has(frame.label));
  const keyOf = ({ label, rate, number }: FrameIdentity): string => `${byLabel ? label : ''};${rate};${number}`;
  const showings = new Map<string, number[]>();
  distorted.forEach((frame: FrameIdentity | undefined, index: number): void => {
    if (!frame) return;
    const earlier = showings.get(keyOf(frame));
    if (earlier) earlier.push(index);
    else showings.set(keyOf(frame), [index]);
  });
  const pairs = reference.flatMap((frame: FrameIdentity | undefined, referenceIndex: number): PicturePair[] => {
    const distortedIndex = frame && showings.get(keyOf(frame))?.shift();
    return distortedIndex === undefined ? [] : [{ frame: frame!.number, referenceIndex, distortedIndex }];
  });

  const strays = new Set(outOfOrder(spansOf(pairs.map(({ distortedIndex }: PicturePair): number => distortedIndex))));
  let place = 0;
  return pairs.filter(({ distortedIndex }: PicturePair): boolean => {
    if (!strays.has(distortedIndex)) place = distortedIndex;
    return Math.abs(distortedIndex - place) <= MAX_DISPLACEMENT;
  });
}

/** Absorbs the error of dividing two rates. */
const ROUNDING = 1e-6;

/** Gives each frame of a slower stream the number of the frame that a stream at `rate` shows at its time. */
function atRate(frames: FrameIdentities, rate: number): FrameIdentities {
  return frames.map(
    (frame: FrameIdentity | undefined): FrameIdentity | undefined =>
      frame && { ...frame, rate, number: 1 + Math.floor(((frame.number - 1) * rate) / frame.rate + ROUNDING) },
  );
}

/** Pairs the frames of two streams that were annotated at different rates, by the times that their numbers give. */
export function planPairsByTime(reference: FrameIdentities, distorted: FrameIdentities): PicturePair[] {
  const rate = Math.max(annotatedRate(reference), annotatedRate(distorted));
  return planPairs(atRate(reference, rate), atRate(distorted, rate)).map((pair: PicturePair): PicturePair => ({
    ...pair,
    frame: reference[pair.referenceIndex]!.number,
  }));
}

export const annotatedRate = (frames: FrameIdentities): number => frames.find(Boolean)?.rate ?? 0;
