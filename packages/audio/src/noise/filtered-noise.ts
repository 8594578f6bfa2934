import { invalidOption } from '@wave-mezzanine/core';
import { parksMcClellan } from './parks-mcclellan.js';
import { Pcg64 } from './pcg64.js';
import { entropyOf } from './seed-sequence.js';

export const LOW_PASS = { taps: 151, passTo: 7000, passWeight: 4, stopFrom: 8000, stopWeight: 1 } as const;

/** All that decides the noise. `length` is in samples. */
export interface NoiseSettings {
  readonly seed: string;
  readonly sampleRate: number;
  readonly length: number;
  readonly silentStart: boolean;
}

export function lowPassTaps(sampleRate: number): Float64Array {
  const taps = parksMcClellan(LOW_PASS.taps, [
    { from: 0, to: LOW_PASS.passTo / sampleRate, gain: 1, weight: LOW_PASS.passWeight },
    { from: LOW_PASS.stopFrom / sampleRate, to: 0.5, gain: 0, weight: LOW_PASS.stopWeight },
  ]);
  if (taps) return taps;
  throw invalidOption('the sample rate', "one at which the noise's filter can be designed, such as 22050", sampleRate);
}

/** The one filter that does what `taps` do forwards and then backwards. */
function bothWays(taps: Float64Array): Float64Array {
  const kernel = new Float64Array(2 * taps.length - 1);
  taps.forEach((a: number, i: number): void =>
    taps.forEach((b: number, j: number): void => void (kernel[i + j]! += a * b)),
  );
  return kernel;
}

/** Applies a symmetric kernel wherever it lies wholly on `input`. */
function convolve(input: Float64Array, kernel: Float64Array): Float64Array {
  const span = kernel.length - 1;
  const middle = span / 2;
  const output = new Float64Array(input.length - span);
  for (let n = 0; n < output.length; n++) {
    let sum = kernel[middle]! * input[n + middle]!;
    for (let k = 0; k < middle; k++) sum += kernel[k]! * (input[n + k]! + input[n + span - k]!);
    output[n] = sum;
  }
  return output;
}

/**
 * Gives a function that computes any stretch of the unscaled noise. A sample depends only on the draws within the
 * filter's reach, so the whole is never held.
 */
export function filteredNoise(settings: NoiseSettings): (start: number, count: number) => Float64Array {
  const { seed, sampleRate, length, silentStart } = settings;
  const random = new Pcg64(entropyOf(seed));
  const taps = lowPassTaps(sampleRate);
  const kernel = silentStart ? taps : bothWays(taps);
  return (start: number, count: number): Float64Array => {
    const origin = start - (taps.length - 1);
    const draws = new Float64Array(count + kernel.length - 1);
    const [head, tail] = [Math.max(0, -origin), Math.min(draws.length, length - origin) - 1];
    random.uniform(origin + head, draws.subarray(head, tail + 1));
    if (!silentStart) {
      // Beyond each end lies the noise's odd reflection.
      for (let i = 1; i <= head; i++) draws[head - i] = 2 * draws[head]! - draws[head + i]!;
      for (let i = 1; tail + i < draws.length; i++) draws[tail + i] = 2 * draws[tail]! - draws[tail - i]!;
    }
    return convolve(draws, kernel);
  };
}
