import { allRegions, type PackedRegion, type Rectangle } from '../format/packing.js';
import type { Signalling } from '../format/signalling.js';
import type { SphereRegion } from '../format/sphere.js';

const sides = ({ left, top, width, height }: Rectangle): number[] => [left, top, width, height];

/** Equal for packings that mean the same, whatever the order of their regions. */
export function packingKey({ packing, stereo }: Partial<Signalling>): string {
  if (!packing) return '';
  const regions = allRegions(packing, stereo).map(
    ({ projected, packed, transform, guardBand: band }: PackedRegion): string =>
      [
        ...sides(projected),
        ...sides(packed),
        transform,
        ...(band ? [band.left, band.right, band.top, band.bottom] : []),
      ].join(),
  );
  return [
    packing.projectedWidth,
    packing.projectedHeight,
    packing.packedWidth,
    packing.packedHeight,
    ...regions.sort(),
  ].join(' ');
}

export function regionKey(region: SphereRegion | undefined): string {
  return region
    ? [region.azimuth, region.elevation, region.tilt, region.azimuthRange, region.elevationRange].join()
    : 'rest';
}

/** For messages, and for comparing. */
export const WORDS = {
  projection: ({ projection }: Partial<Signalling>): string => projection ?? 'no projection',
  stereo: ({ stereo }: Partial<Signalling>): string => (stereo ? `${stereo} stereo` : 'mono'),
  rotation: ({ rotation }: Partial<Signalling>): string =>
    rotation && (rotation.yaw || rotation.pitch || rotation.roll)
      ? `a rotation of ${rotation.yaw}, ${rotation.pitch} and ${rotation.roll}`
      : 'no rotation',
} as const;
