import { Fraction } from 'fraction.js';
import { type FrameRate, rateFraction } from './frame-rate.js';

/** The whole frames that fit in `duration` seconds. */
export function framesIn(duration: Fraction, rate: FrameRate): number {
  return duration.mul(rateFraction(rate)).floor().valueOf();
}

/** When the frame with this index is presented, which is also how long that many frames last. */
export function timeOfFrame(index: number, rate: FrameRate): Fraction {
  return new Fraction(BigInt(index) * BigInt(rate.denominator), BigInt(rate.numerator));
}

/** The audio sample nearest to the start of a frame. Each is worked out from zero, so nothing drifts. */
export function sampleOfFrame(index: number, rate: FrameRate, sampleRate: number): number {
  return timeOfFrame(index, rate).mul(sampleRate).round().valueOf();
}

/** The index of the frame whose chunk holds this sample. */
export function frameOfSample(sample: number, rate: FrameRate, sampleRate: number): number {
  const index = framesIn(new Fraction(sample, sampleRate), rate);
  return sampleOfFrame(index + 1, rate, sampleRate) <= sample ? index + 1 : index;
}
