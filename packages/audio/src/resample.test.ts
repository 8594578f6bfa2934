import { expect, test } from 'vitest';
import { resampled } from './resample.js';
import { looped } from './sound.js';

const sine = (hertz, rate, n) => Math.sin((2 * Math.PI * hertz * n) / rate);
const loopOf = (hertz, sampleRate) =>
  looped({
    sampleRate,
    channels: 1,
    length: sampleRate / 100,
    read: (start, count) => [Float32Array.from({ length: count }, (_, i) => sine(hertz, sampleRate, start + i))],
  });

test.each([8000, 44_100, 48_000, 96_000])(
  'a loop at %i Hz keeps its phase over its seams, two hours in',
  async (rate) => {
    const start = 7200 * 48_000 + 17;
    const [samples] = await resampled(loopOf(3000, rate), 48_000).read(start, 4000);
    expect(Math.max(...samples.map((sample, i) => Math.abs(sample - sine(3000, 48_000, start + i))))).toBeLessThan(
      1e-3,
    );
  },
);

test('what the new rate cannot hold is removed, not folded down', async () => {
  const [samples] = await resampled(loopOf(30_000, 96_000), 48_000).read(0, 1000);
  expect(Math.max(...samples.map(Math.abs))).toBeLessThan(1e-3);
});
