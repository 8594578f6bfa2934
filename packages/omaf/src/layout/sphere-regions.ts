import type { Size } from '@wave-mezzanine/core';
import { placeIn, type Rectangle } from '../format/packing.js';
import { directionAt } from '../format/projection.js';
import {
  angleBetween,
  anglesOf,
  type Direction,
  inverse,
  RADIANS,
  type SphereRegion,
  turn,
  viewMatrix,
  wrapAzimuth,
} from '../format/sphere.js';

/** What a rectangle of one eye's equirectangular picture shows, between circles of azimuth and elevation. */
export function equirectangularRegion(part: Rectangle, { width, height }: Size): SphereRegion {
  const [x, y] = placeIn(part, [0.5, 0.5]);
  return {
    azimuth: wrapAzimuth(180 - (360 * x) / width),
    elevation: 90 - (180 * y) / height,
    tilt: 0,
    azimuthRange: (360 * part.width) / width,
    elevationRange: (180 * part.height) / height,
  };
}

/** The same for a part of a cube's face, between great circles. OMAF's regions are symmetrical, so it is a near fit. */
export function cubeRegion(part: Rectangle, { width, height }: Size): SphereRegion {
  const at = (across: number, down: number): Direction => {
    const [x, y] = placeIn(part, [across, down]);
    return directionAt('cubemap', [x / width, y / height]);
  };
  // Just inside the edges, since what lies on one may belong to the next face.
  const [near, far] = [1e-6, 1 - 1e-6];
  const centre = anglesOf(at(0.5, 0.5));
  const [, left, up] = turn(inverse(viewMatrix({ ...centre, tilt: 0 })), at(0.5, near));
  return {
    ...centre,
    tilt: wrapAzimuth(Math.atan2(-left, up) / RADIANS),
    azimuthRange: angleBetween(at(near, 0.5), at(far, 0.5)),
    elevationRange: angleBetween(at(0.5, near), at(0.5, far)),
  };
}
