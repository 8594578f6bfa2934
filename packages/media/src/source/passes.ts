import type { Fraction } from 'fraction.js';
import type { Part, Timeline } from './timeline.js';

/** The frames or samples of a job that come from one playing of one part of the source. */
export interface Pass {
  /** How many parts have been played before it, in this loop and in earlier ones. */
  readonly turn: number;
  readonly part: Part;
  /** The time in the source of its first frame or sample. */
  readonly sourceTime: Fraction;
  readonly count: number;
}

/** The time of a pass's first frame or sample, from the start of its part. */
export const timeInPart = ({ part, sourceTime }: Pass): Fraction => sourceTime.sub(part.start);

/**
 * Splits `count` frames or samples from `first` at the source's joins and loops. Picture and sound are both cut at
 * those exact times, so neither drifts, however their tracks and rates differ.
 */
export function* passesOf(
  { length, still, parts }: Pick<Timeline, 'length' | 'still' | 'parts'>,
  seek: Fraction,
  perSecond: Fraction,
  { first, count }: { first: number; count: number },
): Generator<Pass, void> {
  for (let next = first; next < first + count;) {
    const time = perSecond.inverse().mul(next).add(seek);
    const loop = still ? 0 : time.div(length).floor().valueOf();
    const sourceTime = time.sub(length.mul(loop));
    const index = parts.findLastIndex(({ start }: Part): boolean => start.lte(sourceTime));
    const part = parts[index]!;
    const untilEnd = still ? Infinity : part.start.add(part.length).sub(sourceTime).mul(perSecond).ceil().valueOf();
    const taken = Math.min(untilEnd, first + count - next);
    yield { turn: loop * parts.length + index, part, sourceTime, count: taken };
    next += taken;
  }
}
