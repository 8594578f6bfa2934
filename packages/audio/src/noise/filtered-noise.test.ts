import { expect, test } from 'vitest';
import { lowPassTaps } from './filtered-noise.js';

test.each([
  [16_100, 1e-6],
  [18_900, 1e-5],
  [48_000, 3e-3],
])('the filter at %i Hz passes 7 kHz and stops 8 kHz', (rate, ripple) => {
  const taps = lowPassTaps(rate);
  const gainAt = (hertz) =>
    taps.reduce((sum, tap, n) => sum + tap * Math.cos((2 * Math.PI * hertz * (n - 75)) / rate), 0);
  for (let hertz = 0; hertz <= 7000; hertz += 50) expect(Math.abs(gainAt(hertz) - 1)).toBeLessThan(ripple / 4);
  for (let hertz = 8000; hertz <= rate / 2; hertz += 50) expect(Math.abs(gainAt(hertz))).toBeLessThan(ripple);
});
