import type { Fraction } from 'fraction.js';
import type { Timeline } from './timeline.js';

/** The frames or samples of a job that come from one playing of the source. */
export interface Pass {
  /** How often the source has looped before it. */
  readonly loop: number;
  /** The time in the source of its first frame or sample. */
  readonly sourceTime: Fraction;
  readonly count: number;
}

/**
 * Splits `count` frames or samples from `first` at the source's loops. Picture and sound are both cut at exact
 * multiples of the source's length, so neither drifts, however their tracks and rates differ.
 */
export function* passesOf(
  { length, still }: Pick<Timeline, 'length' | 'still'>,
  seek: Fraction,
  perSecond: Fraction,
  { first, count }: { first: number; count: number },
): Generator<Pass, void> {
  for (let next = first; next < first + count;) {
    const time = perSecond.inverse().mul(next).add(seek);
    const loop = still ? 0 : time.div(length).floor().valueOf();
    const sourceTime = time.sub(length.mul(loop));
    const untilLoop = still ? Infinity : length.sub(sourceTime).mul(perSecond).ceil().valueOf();
    const taken = Math.min(untilLoop, first + count - next);
    yield { loop, sourceTime, count: taken };
    next += taken;
  }
}
