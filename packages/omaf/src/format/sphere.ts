// X is forward, Y is left and Z is up. Every angle outside the stored bytes is in degrees.

export type Direction = readonly [x: number, y: number, z: number];
/** By rows. */
export type Matrix = readonly [Direction, Direction, Direction];

/** Azimuth grows leftwards and elevation upwards. */
export interface Angles {
  readonly azimuth: number;
  readonly elevation: number;
}

/** Where a viewer looks. A positive tilt leans the head to the right. */
export interface Orientation extends Angles {
  readonly tilt: number;
}

/** Takes the picture's own axes to the world's. */
export interface Rotation {
  readonly yaw: number;
  readonly pitch: number;
  readonly roll: number;
}

/** A part of the sphere, around the direction that its orientation gives. */
export interface SphereRegion extends Orientation {
  readonly azimuthRange: number;
  readonly elevationRange: number;
}

/** What bounds a region: four great circles, or two circles of azimuth and two of elevation. */
export const REGION_SHAPES = { greatCircles: 0, azimuthElevation: 1 } as const;

export const RADIANS = Math.PI / 180;

export function directionOf({ azimuth, elevation }: Angles): Direction {
  const level = Math.cos(elevation * RADIANS);
  return [level * Math.cos(azimuth * RADIANS), level * Math.sin(azimuth * RADIANS), Math.sin(elevation * RADIANS)];
}

/** The direction may have any length. */
export function anglesOf([x, y, z]: Direction): Angles {
  return { azimuth: Math.atan2(y, x) / RADIANS, elevation: Math.atan2(z, Math.hypot(x, y)) / RADIANS };
}

/** The same azimuth, from -180 up to 180. */
export const wrapAzimuth = (azimuth: number): number => azimuth - 360 * Math.floor((azimuth + 180) / 360);

export const dot = (a: Direction, b: Direction): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export function angleBetween(a: Direction, b: Direction): number {
  const cosine = dot(a, b) / (Math.hypot(...a) * Math.hypot(...b));
  return Math.acos(Math.max(-1, Math.min(1, cosine))) / RADIANS;
}

export const turn = ([a, b, c]: Matrix, by: Direction): Direction => [dot(a, by), dot(b, by), dot(c, by)];

/** Of a rotation. */
export const inverse = ([a, b, c]: Matrix): Matrix => [
  [a[0], b[0], c[0]],
  [a[1], b[1], c[1]],
  [a[2], b[2], c[2]],
];

/** The matrix that turns by `second` and then by `first`. */
export function multiply(first: Matrix, second: Matrix): Matrix {
  const columns = inverse(second);
  return [turn(columns, first[0]), turn(columns, first[1]), turn(columns, first[2])];
}

function about(axis: 0 | 1 | 2, degrees: number): Matrix {
  const [cos, sin] = [Math.cos(degrees * RADIANS), Math.sin(degrees * RADIANS)];
  const entry = (row: number, column: number): number => {
    if (row === axis || column === axis) return Number(row === column);
    return row === column ? cos : row === (axis + 1) % 3 ? -sin : sin;
  };
  const row = (index: number): Direction => [entry(index, 0), entry(index, 1), entry(index, 2)];
  return [row(0), row(1), row(2)];
}

/** From the picture's axes to the world's: yaw about Z, then pitch about Y, then roll about X. */
export function rotationMatrix({ yaw, pitch, roll }: Rotation = { yaw: 0, pitch: 0, roll: 0 }): Matrix {
  return multiply(about(0, roll), multiply(about(1, pitch), about(2, yaw)));
}

/** From a viewer's axes, in which the gaze is X, to the world's. */
export function viewMatrix({ azimuth, elevation, tilt }: Orientation): Matrix {
  return multiply(about(2, azimuth), multiply(about(1, -elevation), about(0, tilt)));
}

export function regionContains(region: SphereRegion, shape: number, direction: Direction): boolean {
  const isLevel = shape === REGION_SHAPES.azimuthElevation && region.tilt === 0;
  const seen = anglesOf(isLevel ? direction : turn(inverse(viewMatrix(region)), direction));
  const across = isLevel ? wrapAzimuth(seen.azimuth - region.azimuth) : seen.azimuth;
  let up = isLevel ? seen.elevation - region.elevation : seen.elevation;
  // A great circle through the top edge's middle falls away towards the sides.
  if (shape === REGION_SHAPES.greatCircles && region.azimuthRange < 180)
    up = Math.atan(Math.tan(up * RADIANS) / Math.cos(across * RADIANS)) / RADIANS;
  return Math.abs(across) <= region.azimuthRange / 2 && Math.abs(up) <= region.elevationRange / 2;
}
