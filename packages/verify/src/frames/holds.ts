import { greatest, mean } from '@wave-mezzanine/core';
import type { Cadence } from './cadence.js';

/** One frame's turn on a recorded screen. */
export interface Showing {
  readonly number: number;
  /** When it most likely took over from the frame before, in seconds. */
  start: number;
  /** A picture that holds two frames counts half for each. */
  pictures: number;
  /** The pictures after it that say nothing. */
  blanks: number;
}

/** A frame that stayed for too long. */
export interface Hold {
  readonly number: number;
  readonly time: number;
  /** How much later it made the frames after it, in seconds. Near 0 where it only stood in for dropped frames. */
  readonly delay: number;
}

/** How many frames are averaged on each side of a stall. The usual cadences repeat after 2 or 5. */
export const FRAMES_AVERAGED = 10;
/** In frames: the delay that is a stall by itself, and the delay that confirms a frame which looks a little long. */
const [STALL, CONFIRMATION] = [0.7, 0.6];
/** In pictures: a camera drifts against the screen, and then moves all times by one picture at once. */
const CAMERA_SLIP = 1.25;
/** In refreshes a frame: nearer than this to a whole number, the frames are even but for a rare slip. */
const NEARLY_EVEN = 0.02;

/** How a screen that can only change at a refresh shows frames of another rate. Times are in seconds. */
export function pulldownOf(
  frameRate: number,
  refreshRate: number | undefined,
): { longest: number; uneven: boolean; slipsEvery: number } {
  const refreshes = (refreshRate ?? frameRate) / frameRate;
  const excess = Math.abs(refreshes - Math.round(refreshes));
  if (excess < 1e-4) return { longest: 0, uneven: false, slipsEvery: Infinity };
  const uneven = excess >= NEARLY_EVEN;
  return {
    longest: Math.ceil(refreshes) / refreshRate!,
    uneven,
    slipsEvery: uneven ? Infinity : 1 / excess / frameRate,
  };
}

/** How far behind an even pace each frame is, in seconds, plus a constant. */
export function latenessOf(showings: readonly Showing[], frameRate: number): number[] {
  return showings.map(({ start, number }: Showing): number => start - number / frameRate);
}

/**
 * The frames of a recording that stayed for too long. A screen's refresh and a camera's pictures make frames uneven,
 * but on average they keep time. A stall leaves all later frames late, which shows even where no frame looks long.
 */
export function holdsIn(showings: readonly Showing[], cadence: Cadence, refreshRate: number | undefined): Hold[] {
  const { frameRate, pictureRate, maxStep } = cadence;
  const { longest, uneven, slipsEvery } = pulldownOf(frameRate, refreshRate);
  const [frame, picture, refresh] = [1 / frameRate, 1 / pictureRate, 1 / (refreshRate ?? Infinity)];
  const maxPictures = Math.max(cadence.maxPictures, uneven ? Math.ceil(longest * pictureRate - 0.01) : 0);
  const lateness = latenessOf(showings, frameRate);
  const stepAt = (index: number): number => showings[index + 1]!.number - showings[index]!.number;
  const delayAt = (index: number): number =>
    showings[index + 1]!.start - showings[index]!.start - Math.max(1, stepAt(index)) * frame;
  /** By how many pictures a frame outstayed what the rates explain. A pause in the timestamps holds it too. */
  const excessAt = (index: number): number => {
    const { pictures, blanks } = showings[index]!;
    return Math.max(pictures, (delayAt(index) + frame) * pictureRate - blanks - 1) - maxPictures;
  };

  const holds: Hold[] = [];
  let lastSlip = -Infinity;
  const hold = (index: number, delay: number): void => {
    const { number, start: time } = showings[index]!;
    const maySlip = stepAt(index) === 1 && delay < refresh + 0.75 * picture && time - lastSlip > 0.8 * slipsEvery;
    if (maySlip) lastSlip = time;
    else holds.push({ number, time, delay });
  };

  /** Looks through frames that follow one another, none of which is plainly too long. */
  const followPace = (first: number, last: number): void => {
    const around = (index: number): [before: number[], after: number[]] => [
      lateness.slice(Math.max(first, index + 1 - FRAMES_AVERAGED), index + 1),
      lateness.slice(index + 1, Math.min(last, index + FRAMES_AVERAGED) + 1),
    ];
    const lastingDelay = (index: number): number => {
      const [before, after] = around(index);
      return mean(after) - mean(before);
    };
    for (let index = first; index < last; index++) {
      const [before, after] = around(index);
      const fewFrames = 1 / before.length + 1 / after.length - 2 / FRAMES_AVERAGED;
      const noise = CAMERA_SLIP * picture + (uneven ? refresh / 5 : 0);
      const stall = Math.max(STALL * frame, noise) + (fewFrames * (picture + (refreshRate ? refresh : picture))) / 2;
      if (lastingDelay(index) < (excessAt(index) > 0.5 ? CONFIRMATION * frame : stall)) continue;
      // The average starts to rise before the frame that is to blame.
      const suspects = lateness.slice(index, Math.min(last, index + FRAMES_AVERAGED));
      const blame = suspects.map(
        (_: number, ahead: number): number => lastingDelay(index + ahead) + delayAt(index + ahead),
      );
      index += blame.indexOf(greatest(blame));
      hold(index, lastingDelay(index));
      first = index + 1;
    }
  };

  // A player may rest on the first frame and on the last.
  let first = 1;
  for (let index = 1; index < showings.length - 1; index++) {
    const inTurn = stepAt(index) >= 1 && stepAt(index) <= maxStep;
    const tooLong = excessAt(index) > (inTurn ? 1 : 0.5);
    if (inTurn && !tooLong) continue;
    followPace(first, index);
    const standsIn = !inTurn && delayAt(index) < picture + refresh;
    if (tooLong) hold(index, standsIn ? 0 : delayAt(index));
    first = index + 1;
  }
  followPace(first, showings.length - 1);
  return holds;
}
