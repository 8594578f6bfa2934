import type { Size } from '../format/resolution.js';
import type { Rect } from '../paint/rect.js';
import type { Plane } from '../stream/video-frame.js';

export type ScalePlane = (from: Plane, to: Plane) => void;

/** The loops take this many taps at a time, and the cubic has as many when it enlarges. */
const GROUP = 4;

/** For each new sample, `taps` old ones and their weights. */
interface Filter {
  readonly taps: number;
  readonly places: Int32Array;
  readonly weights: Float32Array;
}

/** Keys's cubic with a = −0.5, which passes through the samples and keeps a ramp straight. */
function cubic(distance: number): number {
  const x = Math.abs(distance);
  if (x < 1) return (1.5 * x - 2.5) * x * x + 1;
  return x < 2 ? ((-0.5 * x + 2.5) * x - 4) * x + 2 : 0;
}

function filterFor(from: number, to: number): Filter {
  // Shrinking widens the cubic, so that detail too fine for the new size is averaged, and does not alias.
  const stretch = Math.max(1, from / to);
  const taps = GROUP * Math.ceil(stretch);
  const [places, weights] = [new Int32Array(to * taps), new Float32Array(to * taps)];
  for (let sample = 0; sample < to; sample++) {
    const centre = ((sample + 0.5) * from) / to - 0.5;
    const first = Math.floor(centre - 2 * stretch) + 1;
    let sum = 0;
    for (let tap = 0; tap < taps; tap++) sum += cubic((first + tap - centre) / stretch);
    for (let tap = 0; tap < taps; tap++) {
      places[sample * taps + tap] = Math.min(from - 1, Math.max(0, first + tap));
      weights[sample * taps + tap] = cubic((first + tap - centre) / stretch) / sum;
    }
  }
  return { taps, places, weights };
}

/** Makes row `y` at the new height, and the old width. */
function blendRows({ samples, width }: Plane, { taps, places, weights }: Filter, y: number, row: Float32Array): void {
  row.fill(0);
  for (let tap = y * taps; tap < (y + 1) * taps; tap += GROUP) {
    const [a, b, c, d] = [
      places[tap]! * width,
      places[tap + 1]! * width,
      places[tap + 2]! * width,
      places[tap + 3]! * width,
    ];
    const [p, q, r, s] = [weights[tap]!, weights[tap + 1]!, weights[tap + 2]!, weights[tap + 3]!];
    for (let x = 0; x < width; x++) {
      row[x]! += p * samples[a + x]! + q * samples[b + x]! + r * samples[c + x]! + s * samples[d + x]!;
    }
  }
}

function scaleRow(row: Float32Array, { taps, places, weights }: Filter, target: Plane['samples'], max: number): void {
  for (let x = 0, tap = 0; x < target.length; x++) {
    // The half rounds, since storing truncates.
    let sum = 0.5;
    for (const end = tap + taps; tap < end; tap += GROUP) {
      sum +=
        weights[tap]! * row[places[tap]!]! +
        weights[tap + 1]! * row[places[tap + 1]!]! +
        weights[tap + 2]! * row[places[tap + 2]!]! +
        weights[tap + 3]! * row[places[tap + 3]!]!;
    }
    target[x] = sum < 0 ? 0 : sum > max ? max : sum;
  }
}

/** Scales planes of one size into a rectangle of other planes. `max` is the highest code. */
export function planeScaler(size: Size, rect: Rect, max: number): ScalePlane {
  const [across, down] = [filterFor(size.width, rect.width), filterFor(size.height, rect.height)];
  const row = new Float32Array(size.width);
  return (from: Plane, to: Plane): void => {
    for (let y = 0; y < rect.height; y++) {
      const start = (rect.y + y) * to.width + rect.x;
      blendRows(from, down, y, row);
      scaleRow(row, across, to.samples.subarray(start, start + rect.width), max);
    }
  };
}
