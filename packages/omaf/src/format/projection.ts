import { anglesOf, type Direction, directionOf, dot } from './sphere.js';

/** How a sphere is laid flat: by longitude and latitude, or as the six faces of a cube, three across and two down. */
export type Projection = 'equirectangular' | 'cubemap';

/** In the order of `projection_type`. */
export const PROJECTIONS: readonly Projection[] = ['equirectangular', 'cubemap'];

/** A place in a picture, as parts of its width and height. The centre of column i is at (i + 0.5) / width. */
export type Position = readonly [x: number, y: number];

export interface CubeFace {
  readonly name: string;
  readonly centre: Direction;
  /** The directions in which the face's left and top edges lie from its centre. */
  readonly left: Direction;
  readonly top: Direction;
}

/** By rows. */
export const CUBE_FACES: readonly CubeFace[] = [
  { name: 'left', centre: [0, 1, 0], left: [-1, 0, 0], top: [0, 0, 1] },
  { name: 'front', centre: [1, 0, 0], left: [0, 1, 0], top: [0, 0, 1] },
  { name: 'right', centre: [0, -1, 0], left: [1, 0, 0], top: [0, 0, 1] },
  { name: 'down', centre: [0, 0, -1], left: [1, 0, 0], top: [0, -1, 0] },
  { name: 'back', centre: [-1, 0, 0], left: [0, 0, -1], top: [0, -1, 0] },
  { name: 'up', centre: [0, 0, 1], left: [-1, 0, 0], top: [0, -1, 0] },
];

/** What a place in one eye's projected picture shows. A cube map's direction ends on the cube, so is longer than 1. */
export function directionAt(projection: Projection, [x, y]: Position): Direction {
  if (projection === 'equirectangular') return directionOf({ azimuth: (0.5 - x) * 360, elevation: (0.5 - y) * 180 });
  const [column, row] = [Math.max(0, Math.min(2, Math.floor(3 * x))), y < 0.5 ? 0 : 1];
  const { centre, left, top } = CUBE_FACES[3 * row + column]!;
  const [u, v] = [1 - 2 * (3 * x - column), 1 - 2 * (2 * y - row)];
  const along = (axis: 0 | 1 | 2): number => centre[axis] + u * left[axis] + v * top[axis];
  return [along(0), along(1), along(2)];
}

/** Where one eye's projected picture shows a direction of any length. */
export function positionOf(projection: Projection, direction: Direction): Position {
  if (projection === 'equirectangular') {
    const { azimuth, elevation } = anglesOf(direction);
    return [0.5 - azimuth / 360, 0.5 - elevation / 180];
  }
  const depths = CUBE_FACES.map(({ centre }: CubeFace): number => dot(centre, direction));
  const depth = Math.max(...depths);
  const index = depths.indexOf(depth);
  const { left, top } = CUBE_FACES[index]!;
  const [u, v] = [dot(left, direction) / depth, dot(top, direction) / depth];
  return [((index % 3) + (1 - u) / 2) / 3, (Math.floor(index / 3) + (1 - v) / 2) / 2];
}
