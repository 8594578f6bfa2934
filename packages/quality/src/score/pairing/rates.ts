import { rounded } from '@wave-mezzanine/core';
import type { Both, Comparison } from '../pictures/picture-source.js';

export const ratesText = (rates: Both<number>): string =>
  `The frame rates differ: the reference has ${rounded(rates[0], 3)} fps and the distorted file ${rounded(rates[1], 3)}.`;

export function ratesOf({ sides: [first, second] }: Comparison): Both<number> | undefined {
  const [a, b] = [first.video.source, second.video.source];
  return a && b && [a.picture.rate, b.picture.rate];
}

/** Rates that part by less than half a frame over the whole video differ only in how a container rounds. */
export function differingRates(comparison: Comparison): Both<number> | undefined {
  const rates = ratesOf(comparison);
  const drift = rates && (1 - Math.min(...rates) / Math.max(...rates)) * comparison.sides[0].video.pictureEstimate;
  return drift && drift >= 0.5 ? rates : undefined;
}
