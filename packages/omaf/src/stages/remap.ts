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

export function remap({ places, steps }: Remapping, { samples, width }: Plane, to: Plane): void {
  const target = to.samples;
  for (let sample = 0; sample < target.length; sample++) {
    const left = places[sample]!;
    const step = steps[sample]!;
    const right = step & WRAPS ? left + 1 - width : left + 1;
    const across = step & 127;
    const upper = samples[left]! * (WHOLE_STEP - across) + samples[right]! * across;
    const lower = samples[left + width]! * (WHOLE_STEP - across) + samples[right + width]! * across;
    target[sample] = (upper * WHOLE_STEP + (lower - upper) * ((step >> 7) & 127) + 2048) >> 12;
  }
}
