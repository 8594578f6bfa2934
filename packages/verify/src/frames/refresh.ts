import { mean, median } from '@wave-mezzanine/core';
import { FRAMES_AVERAGED, type Hold, holdsIn, latenessOf, pulldownOf } from './holds.js';
import type { SectionLog } from './section-log.js';

/** A television's. On faster screens the frames are so even that the rate need not be known. */
const LIKELY_RATES = [60, 50];
/** Taken for a screen whose rate is not known. */
export const USUAL_REFRESH_RATE = 60;
const BLOCK = 2 * FRAMES_AVERAGED;
/** A camera that is not this much faster than a screen makes a cadence of its own that looks the same. */
const MIN_PICTURES_A_REFRESH = 1.4;

/** Frames that wait for a refresh are late by a sawtooth, whose pitch and height follow from the two rates. */
function showsSawtooth({ showings, cadence: { frameRate } }: SectionLog, refreshRate: number): boolean {
  const lateness = latenessOf(showings, frameRate);
  const heights: number[] = [];
  for (let first = 1; first + BLOCK <= showings.length; first += BLOCK) {
    const block = lateness.slice(first, first + BLOCK);
    const middle = mean(block);
    const part = (shape: (angle: number) => number): number =>
      mean(
        block.map(
          (late: number, index: number): number =>
            (late - middle) * shape((2 * Math.PI * showings[first + index]!.number * refreshRate) / frameRate),
        ),
      );
    heights.push(2 * Math.hypot(part(Math.cos), part(Math.sin)));
  }
  const share = median(heights) * Math.PI * refreshRate;
  return share > 0.7 && share < 2;
}

/** A screen that is a little too fast, as 60 Hz is for 59.94 fps, gains on the content between its slips. */
function gainsBetweenSlips({ showings, cadence }: SectionLog, refreshRate: number): boolean {
  const { frameRate, pictureRate } = cadence;
  const lateness = latenessOf(showings, frameRate).slice(1);
  const held = holdsIn(showings, cadence, undefined).reduce((sum: number, { delay }: Hold): number => sum + delay, 0);
  const gained = held + mean(lateness.slice(0, BLOCK)) - mean(lateness.slice(-BLOCK));
  const due = lateness.length * (1 / frameRate - Math.round(refreshRate / frameRate) / refreshRate);
  return held > 0 && due > 1.5 / pictureRate && Math.abs(gained - due) < Math.max(due / 2, 1 / pictureRate);
}

/** The screen's refresh rate, where the cadence of a recording makes it plain. */
export function inferRefreshRate(logs: readonly SectionLog[]): number | undefined {
  return LIKELY_RATES.find((rate: number): boolean =>
    logs.some((log: SectionLog): boolean => {
      const { exact, frameRate, pictureRate } = log.cadence;
      if (exact || rate < frameRate || pictureRate < MIN_PICTURES_A_REFRESH * rate) return false;
      const { uneven, slipsEvery } = pulldownOf(frameRate, rate);
      return uneven ? showsSawtooth(log, rate) : slipsEvery < Infinity && gainsBetweenSlips(log, rate);
    }),
  );
}
