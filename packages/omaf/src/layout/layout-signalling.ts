import type { Size } from '@wave-mezzanine/core';
import { eyeRectangle, type PackedRegion } from '../format/packing.js';
import { type Coverage, type QualityRanking, type Signalling, VIEWS } from '../format/signalling.js';
import { REGION_SHAPES, type SphereRegion } from '../format/sphere.js';
import { type Layout, type Merge, mergedSize, type PlacedTile, placedTiles, type Tile } from './layout.js';
import { cubeRegion, equirectangularRegion } from './sphere-regions.js';

const shapeOf = ({ projection }: Layout): number =>
  projection === 'cubemap' ? REGION_SHAPES.greatCircles : REGION_SHAPES.azimuthElevation;

function regionOf({ tile, left, top }: PlacedTile, band: number): PackedRegion {
  const sides = { left: band, right: band, top: band, bottom: band };
  return {
    projected: tile.projected,
    packed: { left: left + band, top: top + band, width: tile.width - 2 * band, height: tile.height - 2 * band },
    transform: 0,
    guardBand: band > 0 ? { ...sides, notUsedForPrediction: false, types: [0, 0, 0, 0] } : undefined,
  };
}

function signallingOf(layout: Layout, packed: Size, placed: readonly PlacedTile[]): Signalling {
  const { projection, stereo, projected, guardBand } = layout;
  const packing = {
    projectedWidth: projected.width,
    projectedHeight: projected.height,
    packedWidth: packed.width,
    packedHeight: packed.height,
    regions: placed.map((one: PlacedTile): PackedRegion => regionOf(one, guardBand)),
  };
  return { projection, stereo, packing };
}

/** Nothing for a tile that spans two faces of a cube, which no one region describes. */
function sphereRegionOf({ projection, stereo, projected }: Layout, tile: Tile): SphereRegion | undefined {
  const view = eyeRectangle(stereo, tile.eye, projected.width, projected.height);
  const part = { ...tile.projected, left: tile.projected.left - view.left, top: tile.projected.top - view.top };
  if (projection === 'equirectangular') return equirectangularRegion(part, view);
  const fits = (start: number, length: number, face: number): boolean => (start % face) + length <= face;
  const isOnOneFace = fits(part.left, part.width, view.width / 3) && fits(part.top, part.height, view.height / 2);
  return isOnOneFace ? cubeRegion(part, view) : undefined;
}

export function tileSignalling(layout: Layout, tile: Tile): Signalling {
  const region = sphereRegionOf(layout, tile);
  const defaultView = layout.stereo ? VIEWS.left + tile.eye : VIEWS.mono;
  return {
    ...signallingOf(layout, tile, [{ tile, left: 0, top: 0 }]),
    coverage: region && { shape: shapeOf(layout), defaultView, regions: [region] },
  };
}

export const mergeSignalling = (layout: Layout, merge: Merge): Signalling =>
  signallingOf(layout, mergedSize(merge), placedTiles(merge));

/** How one quality of a tile ranks among all the others of its resolution. */
export function tileRanking({ shape, defaultView, regions }: Coverage, ranking: number): QualityRanking {
  return { shape, defaultView, isLocal: false, resolutionsDiffer: false, regions: [{ ranking, region: regions[0] }] };
}

export function mergeRanking(layout: Layout, { ranking: regions }: Merge): QualityRanking | undefined {
  const defaultView = layout.stereo ? VIEWS.both : VIEWS.mono;
  if (regions.length === 0) return undefined;
  return { shape: shapeOf(layout), defaultView, isLocal: false, resolutionsDiffer: true, regions };
}
