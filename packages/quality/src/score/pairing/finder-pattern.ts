import type { Size } from '@wave-mezzanine/core';

/** Between the black and the white of an annotation, in SDR and in HDR. */
const THRESHOLD = 92;
/** In modules. */
const SLACK = 0.75;

/** Whether five runs are as 1:1:3:1:1. Blur widens one colour at the other's cost, so they are taken two at a time. */
function isFinder(a: number, b: number, c: number, d: number, e: number): boolean {
  const module = (a + e + 2 * (b + c + d)) / 12;
  const isNear = (length: number, modules: number): boolean => Math.abs(length - modules * module) < SLACK * module;
  return isNear(a + b, 2) && isNear(b + c, 4) && isNear(c + d, 4) && isNear(d + e, 2);
}

/** Whether a picture has the nested squares that are in a QR code's corners. Text and noise hardly ever do. */
export function hasFinderPattern(luma: Uint8Array, { width, height }: Size): boolean {
  const isLight = (x: number, y: number): boolean => luma[y * width + x]! > THRESHOLD;
  /** The first three runs from a point. */
  const runsFrom = (x: number, y: number, right: number, down: number): [number, number, number] => {
    const runs: [number, number, number] = [0, 0, 0];
    for (let run = 0, colour = isLight(x, y); x >= 0 && x < width && y >= 0 && y < height; x += right, y += down) {
      if (isLight(x, y) !== colour) [run, colour] = [run + 1, !colour];
      if (run === runs.length) break;
      runs[run]!++;
    }
    return runs;
  };
  /** How many steps away the pattern's middle is, if this line crosses one. */
  const cross = (x: number, y: number, right: number, down: number): number | undefined => {
    const [[back, b, a], [on, d, e]] = [runsFrom(x, y, -right, -down), runsFrom(x, y, right, down)];
    return isFinder(a, b, back + on - 1, d, e) ? (on - back) >> 1 : undefined;
  };
  const isMiddle = (x: number, y: number): boolean => {
    const below = cross(x, y, 0, 1);
    return below !== undefined && cross(x, y + below, 1, 1) !== undefined && cross(x, y + below, 1, -1) !== undefined;
  };
  for (let y = 0; y < height; y += 2) {
    let [a, b, c, d, start] = [0, 0, 0, 0, 0];
    for (let x = 1; x < width; x++) {
      if (isLight(x, y) === isLight(start, y)) continue;
      const e = x - start;
      if (isFinder(a, b, c, d, e) && isMiddle(start - d - 1 - (c >> 1), y)) return true;
      [a, b, c, d, start] = [b, c, d, e, x];
    }
  }
  return false;
}
