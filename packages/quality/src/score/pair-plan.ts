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
