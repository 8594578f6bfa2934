import { MezzanineError } from '../errors.js';
import { type FrameRate, rateText } from '../time/frame-rate.js';
import { timeOfFrame } from '../time/frame-time.js';
import { LIMITS } from './limits.js';

/** Gives `count` if a stream can have that many frames. `cause` starts the error, as in "A duration of 60". */
export function checkFrameCount(count: number, rate: FrameRate, cause: string): number {
  const refuse = (rule: string): never => {
    throw new MezzanineError(
      'LIMIT_EXCEEDED',
      `${cause} at ${rateText(rate)} fps gives ${count} frames, but a stream must ${rule}.`,
    );
  };
  if (count < 1) refuse('have at least one');
  const seconds = timeOfFrame(count, rate).round(3);
  if (seconds.gte(LIMITS.maxHours * 3600)) refuse(`last under ${LIMITS.maxHours} hours`);
  if (count > LIMITS.maxFrames) refuse(`have at most ${LIMITS.maxFrames.toLocaleString('en')}`);
  return count;
}
