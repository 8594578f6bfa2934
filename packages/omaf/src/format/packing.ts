import type { Position } from './projection.js';

/** How two eyes share a picture. The left eye is on the left, or on top. */
export type StereoPacking = 'side-by-side' | 'top-bottom';

/** The same in `stvi`, the SEI and the MPD. */
export const STEREO_CODES: Readonly<Record<StereoPacking, number>> = { 'side-by-side': 3, 'top-bottom': 4 };

export interface Rectangle {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** Samples around a packed region that are coded and never shown. */
export interface GuardBand {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
  readonly notUsedForPrediction: boolean;
  /** Left, right, top and bottom: 0 unspecified, 1 enough to interpolate, 2 fading quality, 3 the real neighbours. */
  readonly types: readonly number[];
}

export interface PackedRegion {
  readonly projected: Rectangle;
  /** Without its guard band. */
  readonly packed: Rectangle;
  /** From packed to projected. See `TRANSFORMS`. */
  readonly transform: number;
  readonly guardBand?: GuardBand | undefined;
}

/** Region-wise packing: where each part of the projected picture is in the coded one. Both sizes hold both eyes. */
export interface Packing {
  /** Whether the regions are the first eye's, and hold for the second too. */
  readonly sameForBothEyes?: boolean | undefined;
  readonly projectedWidth: number;
  readonly projectedHeight: number;
  readonly packedWidth: number;
  readonly packedHeight: number;
  readonly regions: readonly PackedRegion[];
}

/** From packed to projected, by `transform_type`: the axes are swapped first, and then flipped. */
export const TRANSFORMS: readonly (readonly [swap: boolean, flipX: boolean, flipY: boolean])[] = [
  [false, false, false],
  [false, true, false],
  [false, true, true],
  [false, false, true],
  [true, false, false],
  [true, false, true],
  [true, true, true],
  [true, true, false],
];

/** The part of a picture of this size that one eye sees. Eye 0 is the left one. */
export function eyeRectangle(
  stereo: StereoPacking | undefined,
  eye: number,
  width: number = 1,
  height: number = 1,
): Rectangle {
  if (stereo === 'side-by-side') return { left: (eye * width) / 2, top: 0, width: width / 2, height };
  if (stereo === 'top-bottom') return { left: 0, top: (eye * height) / 2, width, height: height / 2 };
  return { left: 0, top: 0, width, height };
}

/** The packing of a picture that has none. */
export function wholePicture(width: number, height: number): Packing {
  const whole = { left: 0, top: 0, width, height };
  const regions = [{ projected: whole, packed: whole, transform: 0 }];
  return { projectedWidth: width, projectedHeight: height, packedWidth: width, packedHeight: height, regions };
}

/** The regions of both eyes, with those that `sameForBothEyes` implies. */
export function allRegions(packing: Packing, stereo: StereoPacking | undefined): readonly PackedRegion[] {
  if (!packing.sameForBothEyes || !stereo) return packing.regions;
  const moved = (part: Rectangle, width: number, height: number): Rectangle => {
    const { left, top } = eyeRectangle(stereo, 1, width, height);
    return { ...part, left: part.left + left, top: part.top + top };
  };
  const second = packing.regions.map((region: PackedRegion): PackedRegion => ({
    ...region,
    projected: moved(region.projected, packing.projectedWidth, packing.projectedHeight),
    packed: moved(region.packed, packing.packedWidth, packing.packedHeight),
  }));
  return [...packing.regions, ...second];
}

export const within = ({ left, top, width, height }: Rectangle, [x, y]: Position): Position => [
  (x - left) / width,
  (y - top) / height,
];

export const placeIn = ({ left, top, width, height }: Rectangle, [x, y]: Position): Position => [
  left + x * width,
  top + y * height,
];

export const isInside = ([x, y]: Position): boolean => x >= 0 && x < 1 && y >= 0 && y < 1;

/** Both positions are in samples, of the packed and of the projected picture. */
export function packedToProjected({ packed, projected, transform }: PackedRegion, position: Position): Position {
  const [swap, flipX, flipY] = TRANSFORMS[transform]!;
  const inner = within(packed, position);
  const [x, y] = swap ? [inner[1], inner[0]] : inner;
  return placeIn(projected, [flipX ? 1 - x : x, flipY ? 1 - y : y]);
}

export function projectedToPacked({ packed, projected, transform }: PackedRegion, position: Position): Position {
  const [swap, flipX, flipY] = TRANSFORMS[transform]!;
  const inner = within(projected, position);
  const [x, y] = [flipX ? 1 - inner[0] : inner[0], flipY ? 1 - inner[1] : inner[1]];
  return placeIn(packed, swap ? [y, x] : [x, y]);
}
