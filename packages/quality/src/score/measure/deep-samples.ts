import { rounded } from '@wave-mezzanine/core';
import { depthOf, type PictureFormat, planesOf, type Samples, samplesOf } from '../pictures/picture-format.js';
import type { Row } from './measuring.js';

/** libvmaf's cap, so that identical pictures score the same whoever measures them. */
export const maxPsnr = (depth: number): number => 6 * depth + 12;

function planePsnr(a: Samples, b: Samples, depth: number): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) {
    const difference = a[at]! - b[at]!;
    sum += difference * difference;
  }
  return rounded(Math.min(maxPsnr(depth), 10 * Math.log10(((2 ** depth - 1) ** 2 * a.length) / sum)), 6);
}

export function psnrRow(reference: Uint8Array, distorted: Uint8Array, format: PictureFormat): Row {
  const [a, b] = [planesOf(reference, format), planesOf(distorted, format)];
  const psnr = (plane: 0 | 1 | 2): number => planePsnr(a[plane], b[plane], depthOf(format.pixelFormat));
  return { psnr_y: psnr(0), psnr_cb: psnr(1), psnr_cr: psnr(2) };
}

/** Rounds each sample into `target`. FFmpeg would dither, and the noise of that would be scored. */
export function reduceToTenBits(bytes: Uint8Array, format: PictureFormat, target: Uint8Array): Uint8Array {
  const [from, to] = [samplesOf(bytes, format), samplesOf(target, format)];
  const shift = depthOf(format.pixelFormat) - 10;
  const half = 1 << (shift - 1);
  for (let at = 0; at < from.length; at++) to[at] = Math.min(1023, (from[at]! + half) >> shift);
  return target;
}
