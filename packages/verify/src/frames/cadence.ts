import { mean, median } from '@wave-mezzanine/core';

/** How a file's pictures relate to the content's frames. */
export interface Cadence {
  readonly frameRate: number;
  readonly pictureRate: number;
  /** Each picture is one frame, so nothing is left to chance. */
  readonly exact: boolean;
  /** The most pictures that one frame can fill. */
  readonly maxPictures: number;
  /** The most that the frame number can rise from one picture to the next. */
  readonly maxStep: number;
}

/** Tells 29.97 from 30, and allows for a rate that is printed with three decimals. */
const SAME_RATE = 2e-4;
/** Timestamps rounded to milliseconds measure a rate no better. */
const ROUGHLY = 0.02;
/** A camera and a screen's refresh stretch a frame by less than this, and a repeat by more. */
const RECORDED_STRETCH = 1.5;

const near = (a: number, b: number, tolerance: number): boolean => Math.abs(a / b - 1) < tolerance;

function pictureRateOf(times: readonly number[], likelyRates: readonly number[]): number {
  const steps = times.slice(1).map((time: number, index: number): number => time - times[index]!);
  const usual = median(steps);
  const measured = 1 / mean(steps.filter((step: number): boolean => near(step, usual, 0.25)));
  if (!(measured > 0)) return likelyRates[0]!;
  return likelyRates.find((rate: number): boolean => near(rate, measured, ROUGHLY)) ?? measured;
}

/** `times` are those of the first pictures, and `declaredRate` is what the container says. */
export function cadenceOf(
  frameRate: number,
  times: readonly number[],
  declaredRate: number,
  recorded: boolean,
): Cadence {
  const found = pictureRateOf(times, [declaredRate, frameRate]);
  const pictureRate = near(found, frameRate, SAME_RATE) ? frameRate : found;
  const ratio = pictureRate / frameRate;
  const atLeast = (value: number): number => Math.ceil(value * (1 - SAME_RATE));
  return {
    frameRate,
    pictureRate,
    exact: ratio === 1 && !recorded,
    maxPictures: Math.max(atLeast(ratio), Math.floor(RECORDED_STRETCH * ratio)),
    maxStep: atLeast(1 / ratio),
  };
}
