import { total } from '@wave-mezzanine/core';

/** A range of frequencies, in cycles a sample, and what a filter should do there. */
export interface Band {
  readonly from: number;
  readonly to: number;
  readonly gain: number;
  readonly weight: number;
}

/** A frequency of the grid, as x = cos ω: the filter's response is a polynomial in x. */
interface Point {
  readonly x: number;
  readonly gain: number;
  readonly weight: number;
}

/** An `x` within `snap` of a node counts as that node. */
type Response = (x: number, snap?: number) => number;

const GRID_DENSITY = 16;
const MAX_EXCHANGES = 100;
const EVEN_START_NODES = 40;
/** The classic program, and so SciPy, snaps this far when it samples the response. It can move a tap by 1e-10. */
const SAMPLING_SNAP = 1e-6;

/** The best filter depends on the grid, so this is the classic one: even steps, the last moved to the band's edge. */
function gridOf(bands: readonly Band[], cosines: number): Point[] {
  const step = 0.5 / (GRID_DENSITY * cosines);
  return bands.flatMap(({ from, to, gain, weight }: Band): Point[] => {
    const frequencies: number[] = [];
    for (let frequency = from; frequency + step <= to; frequency += step) frequencies.push(frequency);
    return [...frequencies, to].map((f: number): Point => ({ x: Math.cos(2 * Math.PI * f), gain, weight }));
  });
}

/** The response whose weighted error has one size, and alternating signs, at all of `places`. */
function equiripple(grid: readonly Point[], places: readonly number[]): Response {
  const nodes = places.map((place: number): Point => grid[place]!);
  // Barycentric weights. Doubling each factor keeps the products near 1.
  const weights = nodes.map(
    (node: Point): number =>
      1 / nodes.reduce((all: number, other: Point): number => (other === node ? all : all * 2 * (node.x - other.x)), 1),
  );
  const swing = nodes.map((node: Point, i: number): number => (-1) ** i / node.weight);
  const weighted = (values: readonly number[]): number =>
    total(values.map((value: number, i: number): number => value * weights[i]!));
  const ripple = weighted(nodes.map((node: Point): number => node.gain)) / weighted(swing);
  const values = nodes.map((node: Point, i: number): number => node.gain - ripple * swing[i]!);
  return (x: number, snap: number = 0): number => {
    let [above, below] = [0, 0];
    for (let i = 0; i < nodes.length; i++) {
      if (Math.abs(x - nodes[i]!.x) <= snap) return values[i]!;
      const term = weights[i]! / (x - nodes[i]!.x);
      above += term * values[i]!;
      below += term;
    }
    return above / below;
  };
}

/** The places of the `count` largest errors that alternate in sign, or of fewer where there are no more. */
function alternatingPeaks(errors: readonly number[], count: number): number[] {
  const peaks: number[] = [];
  const size = (peak: number): number => Math.abs(errors[peaks[peak]!]!);
  errors.forEach((error: number, place: number): void => {
    const last = peaks.length - 1;
    if (last < 0 || error > 0 !== errors[peaks[last]!]! > 0) peaks.push(place);
    else if (Math.abs(error) > size(last)) peaks[last] = place;
  });
  while (peaks.length > count) {
    const last = peaks.length - 1;
    const sizes = peaks.map((_: number, peak: number): number => size(peak));
    const least = sizes.indexOf(Math.min(...sizes));
    // The signs still alternate without an end, or without two neighbours.
    if (last === count || least === 0 || least === last) peaks.splice(size(0) < size(last) ? 0 : last, 1);
    else peaks.splice(size(least - 1) < size(least + 1) ? least - 1 : least, 2);
  }
  return peaks;
}

/** The inverse Fourier transform of a real, even response. */
function tapsOf(response: Response, length: number): Float64Array {
  const middle = (length - 1) / 2;
  const cosine = (k: number): number => Math.cos((2 * Math.PI * (k % length)) / length);
  const samples = Array.from({ length: middle + 1 }, (_: unknown, k: number): number =>
    response(cosine(k), SAMPLING_SNAP),
  );
  return Float64Array.from({ length }, (_: unknown, n: number): number => {
    const lag = Math.abs(n - middle);
    return total(samples.map((sample: number, k: number): number => (k ? 2 : 1) * sample * cosine(k * lag))) / length;
  });
}

/** `count` places, in rising order, that are spread as `model` is. */
function spreadLike(model: readonly number[], count: number): number[] {
  let previous = -1;
  return Array.from({ length: count }, (_: unknown, i: number): number => {
    const position = (i * (model.length - 1)) / (count - 1);
    const [below, above] = [model[Math.floor(position)]!, model[Math.ceil(position)]!];
    return (previous = Math.max(previous + 1, Math.round(below + (position % 1) * (above - below))));
  });
}

/** The `count` points at which the best response has its largest errors, unless the exchange does not settle. */
function extremalPlaces(grid: readonly Point[], count: number): number[] | undefined {
  // From an even spread, the first ripple of a long filter can be lost in rounding. A shorter one is a better guess.
  const shorter = count > EVEN_START_NODES ? extremalPlaces(grid, Math.ceil(count / 2)) : undefined;
  let places = spreadLike(shorter ?? [0, grid.length - 1], count);
  for (let exchange = 0; exchange < MAX_EXCHANGES; exchange++) {
    const response = equiripple(grid, places);
    const errors = grid.map(({ x, gain, weight }: Point): number => weight * (gain - response(x)));
    const peaks = alternatingPeaks(errors, count);
    if (peaks.length < count) return undefined;
    if (peaks.join() === places.join()) return places;
    places = peaks;
  }
  return undefined;
}

/**
 * The linear-phase filter of an odd `length` whose largest weighted error is least, found by the Remez exchange
 * (Parks and McClellan, 1972). Gives nothing where rounding keeps the exchange from settling.
 */
export function parksMcClellan(length: number, bands: readonly Band[]): Float64Array | undefined {
  const cosines = (length + 1) / 2;
  const grid = gridOf(bands, cosines);
  const places = extremalPlaces(grid, cosines + 1);
  return places && tapsOf(equiripple(grid, places), length);
}
