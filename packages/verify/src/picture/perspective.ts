import type { Point } from '@wave-mezzanine/core';
import { type Affine, fitAffine, type PointPair, project as projectFlat } from './affine.js';

/** A plane as a camera sees it. Every such view is a foreshortening followed by an affine map. */
export interface Perspective extends Affine {
  /** By what share the distance from the camera grows with one step across, and with one step down. */
  readonly recession: Point;
}

export const SQUARE_ON: Point = { x: 0, y: 0 };

function foreshorten(recession: Point, x: number, y: number): Point {
  const distance = 1 + recession.x * x + recession.y * y;
  return { x: x / distance, y: y / distance };
}

export function project(view: Perspective, x: number, y: number): Point {
  const flat = foreshorten(view.recession, x, y);
  return projectFlat(view, flat.x, flat.y);
}

/** The best fit to `pairs` that has this recession. */
export function fitPerspective(pairs: readonly PointPair[], recession: Point): Perspective {
  const flat = pairs.map(({ from, to }: PointPair): PointPair => ({
    from: foreshorten(recession, from.x, from.y),
    to,
  }));
  return { ...fitAffine(flat), recession };
}

/** From the corners of a rectangle, in order around it. Scaled by their distances, they form a parallelogram. */
export function recessionOf(corners: readonly PointPair[]): Point {
  const equation = (axis: keyof Point): [number, number, number] => {
    const sum = (weight: (from: Point) => number): number =>
      corners.reduce(
        (total: number, { from, to }: PointPair, index: number): number =>
          total + (index % 2 ? -1 : 1) * to[axis] * weight(from),
        0,
      );
    return [sum(({ x }: Point): number => x), sum(({ y }: Point): number => y), sum((): number => -1)];
  };
  const [[a, b, e], [c, d, f]] = [equation('x'), equation('y')];
  return { x: (e * d - b * f) / (a * d - b * c), y: (a * f - e * c) / (a * d - b * c) };
}
