import type { Size } from '../format/resolution.js';
import type { Plane, VideoFrame } from '../stream/video-frame.js';
import type { Triple } from './colour.js';
import type { Palette } from './palette.js';
import type { Point } from './rect.js';

/** An image in a stream's code values. */
export interface StampImage extends Size {
  /** 0 to 255. */
  alphaAt(pixel: number): number;
  codesAt(pixel: number): Triple;
}

/** The samples of one plane that an image touches, so that painting costs nothing where it is transparent. */
interface PlaneStamp {
  /** For each unbroken run of samples: its row, its first column and its length. */
  readonly runs: Int32Array;
  readonly codes: Uint16Array;
  /** 256 is opaque. */
  readonly weights: Uint16Array;
}

/** An image converted once, for one stream and one alignment to its chroma samples. */
export type Stamp = readonly PlaneStamp[];

function preparePlane(image: StampImage, component: number, shift: Point, phase: Point): PlaneStamp {
  const [runs, codes, weights]: [number[], number[], number[]] = [[], [], []];
  const [across, down] = [1 << shift.x, 1 << shift.y];
  for (let row = 0, top = -phase.y; top < image.height; row++, top += down) {
    let inRun = false;
    for (let column = 0, left = -phase.x; left < image.width; column++, left += across) {
      let alphaSum = 0;
      let codeSum = 0;
      for (let y = Math.max(top, 0); y < Math.min(top + down, image.height); y++) {
        for (let x = Math.max(left, 0); x < Math.min(left + across, image.width); x++) {
          const alpha = image.alphaAt(y * image.width + x);
          alphaSum += alpha;
          if (alpha > 0) codeSum += alpha * image.codesAt(y * image.width + x)[component]!;
        }
      }
      if (alphaSum > 0) {
        if (!inRun) runs.push(row, column, 0);
        runs[runs.length - 1]!++;
        codes.push(Math.round(codeSum / alphaSum));
        weights.push(Math.round((alphaSum * 256) / (255 * across * down)));
      }
      inRun = alphaSum > 0;
    }
  }
  return { runs: Int32Array.from(runs), codes: Uint16Array.from(codes), weights: Uint16Array.from(weights) };
}

/** How far `at` lies into a chroma sample. */
export function chromaPhase({ layout }: Palette, at: Point): Point {
  return { x: at.x & layout.shiftX, y: at.y & layout.shiftY };
}

export function prepareStamp(image: StampImage, palette: Palette, at: Point): Stamp {
  const none = { x: 0, y: 0 };
  const shift = { x: palette.layout.shiftX, y: palette.layout.shiftY };
  const phase = chromaPhase(palette, at);
  return [
    preparePlane(image, 0, none, none),
    preparePlane(image, 1, shift, phase),
    preparePlane(image, 2, shift, phase),
  ];
}

function pressPlane(
  { samples, width, height }: Plane,
  { runs, codes, weights }: PlaneStamp,
  left: number,
  top: number,
): void {
  let source = 0;
  for (let run = 0; run < runs.length; run += 3) {
    const y = top + runs[run]!;
    const x = left + runs[run + 1]!;
    const length = runs[run + 2]!;
    if (y >= 0 && y < height) {
      const target = y * width + x;
      for (let i = Math.max(0, -x), end = Math.min(length, width - x); i < end; i++) {
        const old = samples[target + i]!;
        samples[target + i] = old + (((codes[source + i]! - old) * weights[source + i]! + 128) >> 8);
      }
    }
    source += length;
  }
}

export function pressStamp(frame: VideoFrame, { layout }: Palette, stamp: Stamp, { x, y }: Point): void {
  pressPlane(frame.planes[0], stamp[0]!, x, y);
  pressPlane(frame.planes[1], stamp[1]!, x >> layout.shiftX, y >> layout.shiftY);
  pressPlane(frame.planes[2], stamp[2]!, x >> layout.shiftX, y >> layout.shiftY);
}
