import {
  allRegions,
  eyeRectangle,
  type PackedRegion,
  placeIn,
  projectedToPacked,
  type Rectangle,
  within,
} from '../format/packing.js';
import { CUBE_FACES, type Position } from '../format/projection.js';
import type { Signalling } from '../format/signalling.js';

/** How many vectors of four numbers describe a region to the shader. */
export const REGION_VECTORS = 4;

/** Faces that touch in a picture need not touch on the cube, so each is a region, whose edge no sample crosses. */
function unpackedRegions({ projection }: Signalling, view: Rectangle): PackedRegion[] {
  const [width, height] = [view.width / 3, view.height / 2];
  const face = (_: unknown, index: number): Rectangle => ({
    left: view.left + (index % 3) * width,
    top: view.top + Math.floor(index / 3) * height,
    width,
    height,
  });
  const parts = projection === 'cubemap' ? CUBE_FACES.map(face) : [view];
  return parts.map((part: Rectangle): PackedRegion => ({ projected: part, packed: part, transform: 0 }));
}

/**
 * One eye's regions, for the shader. Each has its corners in the eye's projected picture, the matrix and the offset that
 * lead from there to the decoded picture, and its corners in that. All are in parts of their picture.
 */
export function regionTable(signalling: Signalling, eye: number): Float32Array {
  const { packing, stereo } = signalling;
  const view = eyeRectangle(stereo, eye, packing?.projectedWidth, packing?.projectedHeight);
  const whole = { left: 0, top: 0, width: packing?.packedWidth ?? 1, height: packing?.packedHeight ?? 1 };
  const corners = (outer: Rectangle, part: Rectangle): number[] => [
    ...within(outer, placeIn(part, [0, 0])),
    ...within(outer, placeIn(part, [1, 1])),
  ];
  const row = (region: PackedRegion): number[] => {
    const mapped = (position: Position): Position => within(whole, projectedToPacked(region, placeIn(view, position)));
    const [origin, right, below] = [mapped([0, 0]), mapped([1, 0]), mapped([0, 1])];
    const matrix = [right[0] - origin[0], right[1] - origin[1], below[0] - origin[0], below[1] - origin[1]];
    return [...corners(view, region.projected), ...matrix, ...origin, 0, 0, ...corners(whole, region.packed)];
  };
  const rows = (packing ? allRegions(packing, stereo) : unpackedRegions(signalling, view)).flatMap(
    (region: PackedRegion): number[] => {
      const { projected } = region;
      if (projected.width > view.width) return row(region);
      if (projected.left < view.left || projected.left >= view.left + view.width) return [];
      // What runs over the right edge goes on at the left one.
      const wraps = projected.left + projected.width > view.left + view.width;
      return [
        ...row(region),
        ...(wraps ? row({ ...region, projected: { ...projected, left: projected.left - view.width } }) : []),
      ];
    },
  );
  return Float32Array.from(rows);
}
