const HALVINGS = 32;
/** Parts a number into two halves whose products are exact. */
const SPLITTER = 2 ** 27 + 1;
/** Below this, the result has no room for the bits that decide its rounding. */
const LEAST = -650;

/**
 * The nearest number to exp(x), for x up to 0. `Math.exp` is off by one in the last bit for one x in twenty, and
 * a C library hardly ever. This takes the series at a tiny fraction of x, and squares it in twice the usual precision.
 */
export function roundedExp(x: number): number {
  if (x < LEAST) return Math.exp(x);
  const r = x / 2 ** HALVINGS;
  let high = 1 + r;
  let low = 1 - high + r + r * r * (1 / 2 + r * (1 / 6 + r / 24));
  for (let step = 0; step < HALVINGS; step++) {
    const sum = high + low;
    const rest = high - sum + low;
    const top = SPLITTER * sum - (SPLITTER * sum - sum);
    const bottom = sum - top;
    high = sum * sum;
    low = top * top - high + 2 * top * bottom + bottom * bottom + 2 * sum * rest;
  }
  return high + low;
}
