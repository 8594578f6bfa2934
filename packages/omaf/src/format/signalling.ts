import { unsupported } from '@wave-mezzanine/isobmff';
import {
  allRegions,
  eyeRectangle,
  isInside,
  type PackedRegion,
  packedToProjected,
  type Packing,
  placeIn,
  projectedToPacked,
  STEREO_CODES,
  type StereoPacking,
  wholePicture,
  within,
} from './packing.js';
import { directionAt, type Position, positionOf, type Projection, PROJECTIONS } from './projection.js';
import { type Direction, inverse, type Rotation, rotationMatrix, type SphereRegion, turn } from './sphere.js';

/** Which eyes a region is for. */
export const VIEWS = { mono: 0, left: 1, right: 2, both: 3 } as const;

export interface CoveredRegion extends SphereRegion {
  /** Only where the list has no `defaultView`. */
  readonly view?: number | undefined;
}

/** The part of the sphere that a picture shows. */
export interface Coverage {
  /** One of `REGION_SHAPES`. */
  readonly shape: number;
  /** One of `VIEWS`. With neither this nor views on the regions, it is mono. */
  readonly defaultView?: number | undefined;
  readonly regions: readonly CoveredRegion[];
}

export interface RankedRegion {
  /** 1 is best. */
  readonly ranking: number;
  readonly view?: number | undefined;
  /** Of the whole projected picture that the region was cut from. Stated where resolutions differ. */
  readonly originalWidth?: number | undefined;
  readonly originalHeight?: number | undefined;
  /** Absent on a last entry that stands for the rest of the sphere. */
  readonly region?: SphereRegion | undefined;
}

export interface QualityRanking {
  readonly shape: number;
  /** Whether the rankings compare only with each other, and not with those of other tracks. */
  readonly isLocal: boolean;
  readonly resolutionsDiffer: boolean;
  readonly defaultView?: number | undefined;
  readonly regions: readonly RankedRegion[];
}

/** All that says how a decoded picture lies on the sphere. */
export interface Signalling {
  readonly projection: Projection;
  readonly stereo?: StereoPacking | undefined;
  readonly packing?: Packing | undefined;
  readonly rotation?: Rotation | undefined;
  readonly coverage?: Coverage | undefined;
}

export function projectionOfCode(code: number): Projection {
  const projection = PROJECTIONS[code];
  if (!projection) throw unsupported(`The projection type is ${code}, and only 0 and 1 are defined.`);
  return projection;
}

export function stereoOfCode(code: number): StereoPacking {
  const found = (['side-by-side', 'top-bottom'] as const).find(
    (stereo: StereoPacking): boolean => STEREO_CODES[stereo] === code,
  );
  if (!found) throw unsupported(`The frame packing is ${code}, and only 3 (side by side) and 4 (top-bottom) are read.`);
  return found;
}

const WHOLE = wholePicture(1, 1);

/** Which eye and which direction of the world a place in the decoded picture shows. Nothing, outside every region. */
export function seenAt(signalling: Signalling, [x, y]: Position): { eye: number; direction: Direction } | undefined {
  const { projection, stereo, packing = WHOLE, rotation } = signalling;
  const sample: Position = [x * packing.packedWidth, y * packing.packedHeight];
  const region = allRegions(packing, stereo).find(({ packed }: PackedRegion): boolean =>
    isInside(within(packed, sample)),
  );
  if (!region) return undefined;
  const projected = packedToProjected(region, sample);
  const viewOf = (eye: number, at: Position): Position =>
    within(eyeRectangle(stereo, eye, packing.projectedWidth, packing.projectedHeight), at);
  // A region that runs over its eye's right edge goes on at the left one, so it belongs to the eye where it starts.
  const spansBoth = region.projected.width > eyeRectangle(stereo, 0, packing.projectedWidth).width;
  const eye = stereo && !isInside(viewOf(0, spansBoth ? projected : [region.projected.left, projected[1]])) ? 1 : 0;
  const [across, down] = viewOf(eye, projected);
  return { eye, direction: turn(rotationMatrix(rotation), directionAt(projection, [across % 1, down])) };
}

/** Where the decoded picture shows a direction of the world to one eye, and the index of the region in `allRegions`. */
export function shownAt(
  { projection, stereo, packing = WHOLE, rotation }: Signalling,
  direction: Direction,
  eye: number = 0,
): { position: Position; region: number } | undefined {
  const view = eyeRectangle(stereo, eye, packing.projectedWidth, packing.projectedHeight);
  const local = rotation ? turn(inverse(rotationMatrix(rotation)), direction) : direction;
  const [across, down] = positionOf(projection, local);
  const [x, y] = placeIn(view, [Math.min(across, 1 - 1e-9), Math.min(down, 1 - 1e-9)]);
  for (const [index, region] of allRegions(packing, stereo).entries()) {
    const { left, width } = region.projected;
    const isOtherEyes = width <= view.width && (left < view.left || left >= view.left + view.width);
    const at: Position = [x < left ? x + view.width : x, y];
    if (isOtherEyes || !isInside(within(region.projected, at))) continue;
    const sample = projectedToPacked(region, at);
    return { position: [sample[0] / packing.packedWidth, sample[1] / packing.packedHeight], region: index };
  }
  return undefined;
}
