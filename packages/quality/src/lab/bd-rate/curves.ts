import { MezzanineError } from '@wave-mezzanine/core';

/** One encode. */
export interface RatePoint {
  /** Its bit rate, in any unit that both curves share. That of a measured encode is in kbit/s. */
  readonly rate: number;
  /** Its score. */
  readonly quality: number;
  /** Its file, where it was measured. */
  readonly file?: string;
}

/** The logarithm of the rate as a smooth function of quality. */
export interface Curve {
  /** In rising order. */
  readonly points: readonly RatePoint[];
  at(quality: number): number;
  integral(from: number, to: number): number;
}

export const LEAST_POINTS = 4;

const pointText = ({ rate, quality, file }: RatePoint): string => `${quality} at ${rate}${file ? ` ("${file}")` : ''}`;

/** The points that no other beats, and that lie under no line between two others. */
function upperHull(sorted: readonly RatePoint[]): RatePoint[] {
  const hull: RatePoint[] = [];
  const rise = (a: RatePoint, b: RatePoint): number => (b.quality - a.quality) / (b.rate - a.rate);
  for (const point of sorted) {
    if (point.quality <= (hull.at(-1)?.quality ?? -Infinity)) continue;
    while (hull.length > 1 && rise(hull.at(-2)!, hull.at(-1)!) <= rise(hull.at(-1)!, point)) hull.pop();
    hull.push(point);
  }
  return hull;
}

function checkedPoints(given: readonly RatePoint[], name: string, convexHull: boolean): RatePoint[] {
  const invalid = (problem: string, remedy?: string): MezzanineError =>
    new MezzanineError('INVALID_OPTION', `The ${name} curve ${problem}.`, { remedy });
  const sorted = given.toSorted((a: RatePoint, b: RatePoint): number => a.rate - b.rate || b.quality - a.quality);
  if (sorted[0] && sorted[0].rate <= 0) throw invalid(`has a rate of ${sorted[0].rate}, and each must be above zero`);
  const points = convexHull ? upperHull(sorted) : sorted;
  if (points.length < LEAST_POINTS)
    throw invalid(
      `needs ${LEAST_POINTS} or more points${convexHull ? ' on its convex hull' : ''}, and has ${points.length}`,
    );
  points.slice(1).forEach((point: RatePoint, index: number): void => {
    const lower = points[index]!;
    if (point.rate > lower.rate && point.quality > lower.quality) return;
    throw invalid(
      `is not monotonic: its quality must rise with its rate, but is ${pointText(lower)} and ${pointText(point)}`,
      'Leave one of them out, or give --convex-hull.',
    );
  });
  return points;
}

/** The slopes of PCHIP, the piecewise cubic that never overshoots its points. */
function slopesOf(steps: readonly number[], rises: readonly number[]): number[] {
  const end = (near: number, far: number): number => {
    const [h0, h1] = [steps.at(near)!, steps.at(far)!];
    return Math.max(0, ((2 * h0 + h1) * rises.at(near)! - h0 * rises.at(far)!) / (h0 + h1));
  };
  const inner = steps.slice(1).map((h1: number, index: number): number => {
    const h0 = steps[index]!;
    return (3 * (h0 + h1)) / ((2 * h1 + h0) / rises[index]! + (h1 + 2 * h0) / rises[index + 1]!);
  });
  return [end(0, 1), ...inner, end(-1, -2)];
}

export function curveThrough(given: readonly RatePoint[], name: string, convexHull: boolean = false): Curve {
  const points = checkedPoints(given, name, convexHull);
  const xs = points.map(({ quality }: RatePoint): number => quality);
  const ys = points.map(({ rate }: RatePoint): number => Math.log(rate));
  const steps = xs.slice(1).map((x: number, index: number): number => x - xs[index]!);
  const rises = steps.map((step: number, index: number): number => (ys[index + 1]! - ys[index]!) / step);
  const slopes = slopesOf(steps, rises);
  const cubic = (piece: number, quality: number): number => {
    const [h, rise, first, second, s] = [
      steps[piece]!,
      rises[piece]!,
      slopes[piece]!,
      slopes[piece + 1]!,
      quality - xs[piece]!,
    ];
    return (
      ys[piece]! + s * (first + s * ((3 * rise - 2 * first - second) / h + (s * (first + second - 2 * rise)) / h ** 2))
    );
  };
  return {
    points,
    at: (quality: number): number =>
      cubic(xs.slice(1, -1).filter((x: number): boolean => x <= quality).length, quality),
    integral: (from: number, to: number): number =>
      steps.reduce((sum: number, _: number, piece: number): number => {
        const [a, b] = [Math.max(from, xs[piece]!), Math.min(to, xs[piece + 1]!)];
        // Simpson's rule is exact for a cubic.
        return a < b ? sum + ((b - a) / 6) * (cubic(piece, a) + 4 * cubic(piece, (a + b) / 2) + cubic(piece, b)) : sum;
      }, 0),
  };
}
