import { expect } from 'vitest';
import { readQrCodes } from '../../dist/overlays/index.js';

const RATE = 48_000;

/** The [start, end) of each run of true values. */
export function runsOf(flags) {
  const runs = [];
  for (let i = 0; i < flags.length; i++) {
    if (flags[i] && !flags[i - 1]) runs.push([i, i]);
    if (flags[i]) runs.at(-1)[1]++;
  }
  return runs;
}

/** The level of one frequency at each sample, over a centred 2 ms. */
export function toneLevels(samples, hertz) {
  const [cos, sin] = [new Float64Array(samples.length + 1), new Float64Array(samples.length + 1)];
  samples.forEach((sample, i) => {
    cos[i + 1] = cos[i] + sample * Math.cos((2 * Math.PI * hertz * i) / RATE);
    sin[i + 1] = sin[i] + sample * Math.sin((2 * Math.PI * hertz * i) / RATE);
  });
  return Float32Array.from(samples, (_, i) => {
    const [from, to] = [Math.max(0, i - 48), Math.min(samples.length, i + 48)];
    return Math.hypot(cos[to] - cos[from], sin[to] - sin[from]) / 48;
  });
}

/** The [start, end) in seconds of each burst of a tone whose peak is about `peak`. */
export function toneBursts(samples, hertz, peak) {
  return runsOf(toneLevels(samples, hertz).map((level) => level > peak / 2))
    .filter(([start, end]) => end - start > RATE / 200)
    .map((run) => run.map((sample) => sample / RATE));
}

/** The QR code of a grey frame. */
export async function qrOf({ width, height, data }) {
  const rgba = new Uint8ClampedArray(4 * width * height).fill(255);
  data.forEach((grey, pixel) => rgba.fill(grey, 4 * pixel, 4 * pixel + 3));
  return (await readQrCodes({ width, height, rgba }))[0];
}

export function expectNear(actual, expected, tolerance) {
  const [got, want] = [[actual].flat(2), [expected].flat(2)];
  const near = got.length === want.length && want.every((value, i) => Math.abs(got[i] - value) <= tolerance);
  expect(near, `${JSON.stringify(actual)} should be within ${tolerance} of ${JSON.stringify(expected)}`).toBe(true);
}
