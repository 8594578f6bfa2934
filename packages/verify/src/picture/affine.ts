import { mean, type Point } from '@wave-mezzanine/core';

/** A shift, scale, turn and shear: where (0, 0) goes, and how far one step across and one step down go. */
export interface Affine {
  readonly origin: Point;
  readonly across: Point;
  readonly down: Point;
}

export interface PointPair {
  readonly from: Point;
  readonly to: Point;
}

export function project({ origin, across, down }: Affine, x: number, y: number): Point {
  return { x: origin.x + x * across.x + y * down.x, y: origin.y + x * across.y + y * down.y };
}

/** The least-squares fit to three or more pairs that are not on one line. */
export function fitAffine(pairs: readonly PointPair[]): Affine {
  const column = (side: keyof PointPair, axis: keyof Point): number[] =>
    pairs.map((pair: PointPair): number => pair[side][axis]);
  const covariance = (a: number[], b: number[]): number =>
    mean(a.map((value: number, index: number): number => value * b[index]!)) - mean(a) * mean(b);
  const [u, v] = [column('from', 'x'), column('from', 'y')];
  const [uu, uv, vv] = [covariance(u, u), covariance(u, v), covariance(v, v)];
  const solve = (target: number[]): Record<keyof Affine, number> => {
    const [ut, vt] = [covariance(u, target), covariance(v, target)];
    const across = (ut * vv - vt * uv) / (uu * vv - uv * uv);
    const down = (vt * uu - ut * uv) / (uu * vv - uv * uv);
    return { across, down, origin: mean(target) - across * mean(u) - down * mean(v) };
  };
  const [x, y] = [solve(column('to', 'x')), solve(column('to', 'y'))];
  return {
    origin: { x: x.origin, y: y.origin },
    across: { x: x.across, y: y.across },
    down: { x: x.down, y: y.down },
  };
}
