import type { Plane, Size } from '@wave-mezzanine/core';
import { directionAt, positionOf, type Projection } from '../format/projection.js';

/** For each new sample, the top left one of four old ones, and how far it lies towards the others. */
export interface Remapping {
  readonly places: Int32Array;
  /** Seven bits across, seven bits down, and whether the right-hand samples are at the other end of their rows. */
  readonly steps: Uint16Array;
}

const WHOLE_STEP = 64;
const WRAPS = 1 << 14;
const BLOCK = { width: 256, height: 64 };

/** The position between samples, kept within one of `parts` equal parts of the side, such as a cube's face. */
function keptInside(share: number, length: number, parts: number): { first: number; step: number } {
  const part = Math.min(parts - 1, Math.floor(share * parts));
  const [low, high] = [(part * length) / parts, ((part + 1) * length) / parts - 1];
  const at = Math.max(low, Math.min(high, share * length - 0.5));
  const first = Math.min(high - 1, Math.floor(at));
  return { first, step: Math.round((at - first) * WHOLE_STEP) };
}

function makeRemapping(from: Projection, fromSize: Size, to: Projection, { width, height }: Size): Remapping {
  const [places, steps] = [new Int32Array(width * height), new Uint16Array(width * height)];
  const isCube = from === 'cubemap';
  for (let y = 0, sample = 0; y < height; y++) {
    for (let x = 0; x < width; x++, sample++) {
      const position = positionOf(from, directionAt(to, [(x + 0.5) / width, (y + 0.5) / height]));
      const down = keptInside(position[1], fromSize.height, isCube ? 2 : 1);
      let { first, step } = keptInside(position[0], fromSize.width, isCube ? 3 : 1);
      const fromLastColumn = (position[0] * fromSize.width + 0.5) % fromSize.width;
      if (!isCube && fromLastColumn < 1) {
        first = fromSize.width - 1;
        step = Math.round(fromLastColumn * WHOLE_STEP) | WRAPS;
      }
      places[sample] = down.first * fromSize.width + first;
      steps[sample] = step | (down.step << 7);
    }
  }
  return { places, steps };
}

/** A table takes seconds to make at full size, so runs that overlap or follow closely share it. */
const made = new Map<string, WeakRef<Remapping>>();

export function remapping(from: Projection, fromSize: Size, to: Projection, toSize: Size): Remapping {
  const key = [from, fromSize.width, fromSize.height, to, toSize.width, toSize.height].join();
  const table = made.get(key)?.deref() ?? makeRemapping(from, fromSize, to, toSize);
  made.set(key, new WeakRef(table));
  return table;
}

/** In 32-bit whole numbers throughout, which spares the checks for overflow. */
function remapRun(
  { places, steps }: Remapping,
  { samples, width }: Plane,
  to: Plane,
  start: number,
  end: number,
): void {
  const target = to.samples;
  for (let sample = start; sample < end; sample++) {
    const left = places[sample]!;
    const step = steps[sample]!;
    const right = (left + 1 - (step >> 14) * width) | 0;
    const topLeft = samples[left]!;
    const bottomLeft = samples[(left + width) | 0]!;
    const upper = ((topLeft << 6) + Math.imul(samples[right]! - topLeft, step & 127)) | 0;
    const lower = ((bottomLeft << 6) + Math.imul(samples[(right + width) | 0]! - bottomLeft, step & 127)) | 0;
    target[sample] = ((upper << 6) + Math.imul(lower - upper, (step >> 7) & 127) + 2048) >> 12;
  }
}

export function remap(table: Remapping, from: Plane, to: Plane): void {
  // A turned face reads its source down columns, which stay in the cache only if the rows are taken a piece at a time.
  for (let top = 0; top < to.height; top += BLOCK.height) {
    for (let left = 0; left < to.width; left += BLOCK.width) {
      const length = Math.min(BLOCK.width, to.width - left);
      for (let y = top; y < Math.min(top + BLOCK.height, to.height); y++)
        remapRun(table, from, to, y * to.width + left, y * to.width + left + length);
    }
  }
}
