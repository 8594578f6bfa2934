import type { Plane, Size } from '@wave-mezzanine/core';
import type { Rectangle } from '../format/packing.js';

/** What fills a guard band: the nearest sample of the tile, or its mirror image. */
export type GuardFill = 'smear' | 'mirror';

export interface WindowScaling {
  /** The part of the plane to take, in samples. It need not lie on whole ones. */
  readonly window: Rectangle;
  readonly to: Size;
  /** The width of the guard band at the sides, and at the top and bottom. */
  readonly guard: readonly [x: number, y: number];
  readonly fill: GuardFill;
  readonly fromDepth: number;
  readonly toDepth: number;
}

export type ScaleWindow = (from: Plane, to: Plane) => void;

/** For each new sample, an even number of old ones and their weights. */
interface Tent {
  readonly taps: number;
  readonly places: Int32Array;
  readonly weights: Float32Array;
}

/** Places count from the window's first sample, and stay inside it: beyond lies another face, or the other eye. */
function tentFor(start: number, span: number, length: number, guard: number, fill: GuardFill, gain: number): Tent {
  const inner = length - 2 * guard;
  const reach = Math.max(1, span / inner);
  const taps = 2 * Math.ceil(reach);
  const last = Math.ceil(start + span) - 1 - Math.floor(start);
  const [places, weights] = [new Int32Array(length * taps), new Float32Array(length * taps)];
  for (let sample = 0; sample < length; sample++) {
    const nearest = Math.max(0, Math.min(inner - 1, sample - guard));
    const beyond = sample - guard - nearest;
    const shown = fill === 'smear' ? nearest : nearest - beyond + Math.sign(beyond);
    const centre = (start % 1) + ((shown + 0.5) * span) / inner - 0.5;
    const first = Math.floor(centre - reach) + 1;
    const weightOf = (tap: number): number => Math.max(0, reach - Math.abs(first + tap - centre));
    let sum = 0;
    for (let tap = 0; tap < taps; tap++) sum += weightOf(tap);
    for (let tap = 0; tap < taps; tap++) {
      places[sample * taps + tap] = Math.max(0, Math.min(last, first + tap));
      weights[sample * taps + tap] = (gain * weightOf(tap)) / sum;
    }
  }
  return { taps, places, weights };
}

function blendDown({ samples, width }: Plane, corner: number, down: Tent, y: number, row: Float32Array): void {
  const { taps, places, weights } = down;
  row.fill(0);
  for (let tap = y * taps; tap < (y + 1) * taps; tap += 2) {
    const upper = corner + places[tap]! * width;
    const lower = corner + places[tap + 1]! * width;
    const [p, q] = [weights[tap]!, weights[tap + 1]!];
    for (let x = 0; x < row.length; x++) row[x]! += p * samples[upper + x]! + q * samples[lower + x]!;
  }
}

function blendAcross(row: Float32Array, { taps, places, weights }: Tent, to: Plane, y: number, max: number): void {
  const { samples, width } = to;
  for (let at = y * width, tap = 0; at < (y + 1) * width; at++) {
    let sum = 0.5;
    for (const end = tap + taps; tap < end; tap += 2)
      sum += weights[tap]! * row[places[tap]!]! + weights[tap + 1]! * row[places[tap + 1]!]!;
    samples[at] = sum > max ? max : sum;
  }
}

/** Most low-resolution tiles need only this: the mean of each square of four. */
function halveRow({ samples, width }: Plane, start: number, to: Plane, y: number): void {
  const target = to.samples;
  for (let at = y * to.width, end = at + to.width, from = start; at < end; at++, from += 2)
    target[at] = (samples[from]! + samples[from + 1]! + samples[from + width]! + samples[from + width + 1]! + 2) >> 2;
}

/** Stretches a part of one plane over another, with a linear filter that widens as the picture shrinks. */
export function windowScaler({ window, to, guard, fill, fromDepth, toDepth }: WindowScaling): ScaleWindow {
  const [left, top] = [Math.floor(window.left), Math.floor(window.top)];
  const isAligned = left === window.left && top === window.top && guard[0] === 0 && fromDepth === toDepth;
  if (isAligned && window.width === 2 * to.width && window.height === 2 * to.height) {
    return (from: Plane, target: Plane): void => {
      for (let y = 0; y < to.height; y++) halveRow(from, (top + 2 * y) * from.width + left, target, y);
    };
  }
  if (isAligned && window.width === to.width && window.height === to.height) {
    return (from: Plane, { samples, width, height }: Plane): void => {
      for (let y = 0, start = top * from.width + left; y < height; y++, start += from.width)
        samples.set(from.samples.subarray(start, start + width), y * width);
    };
  }
  const across = tentFor(window.left, window.width, to.width, guard[0], fill, 2 ** (toDepth - fromDepth));
  const down = tentFor(window.top, window.height, to.height, guard[1], fill, 1);
  const row = new Float32Array(Math.ceil(window.left + window.width) - left);
  return (from: Plane, target: Plane): void => {
    for (let y = 0; y < to.height; y++) {
      blendDown(from, top * from.width + left, down, y, row);
      blendAcross(row, across, target, y, 2 ** toDepth - 1);
    }
  };
}
