import { sizeText } from '@wave-mezzanine/core';
import { allRegions, eyeRectangle, type PackedRegion, type Rectangle } from '../format/packing.js';
import type { QualityRanking, Signalling } from '../format/signalling.js';
import { directionOf, type SphereRegion } from '../format/sphere.js';
import { bestRegions, densityAt, NEARLY_DENSEST } from '../read/density.js';
import type { Complain } from './report.js';

function withGuardBand({ packed, guardBand }: PackedRegion): Rectangle {
  const { left = 0, right = 0, top = 0, bottom = 0 } = guardBand ?? {};
  return {
    left: packed.left - left,
    top: packed.top - top,
    width: packed.width + left + right,
    height: packed.height + top + bottom,
  };
}

export const fitsIn = ({ left, top, width, height }: Rectangle, across: number, down: number): boolean =>
  left >= 0 && top >= 0 && left + width <= across && top + height <= down;

const overlap = (a: Rectangle, b: Rectangle): boolean =>
  a.left < b.left + b.width && b.left < a.left + a.width && a.top < b.top + b.height && b.top < a.top + a.height;

function packingFault({ packing, stereo }: Signalling, width: number, height: number): string | undefined {
  if (!packing) return undefined;
  const { projectedWidth, projectedHeight, packedWidth, packedHeight } = packing;
  const regions = allRegions(packing, stereo);
  const areas = regions.flatMap(({ packed, projected }: PackedRegion): number[] => [
    packed.width * packed.height,
    projected.width * projected.height,
  ]);
  if (regions.length === 0 || areas.includes(0)) return 'The packing has no region, or an empty one.';
  if (packedWidth % width !== 0 || packedHeight % height !== 0)
    return `The packing is for a picture of ${packedWidth}x${packedHeight}, and the picture is ${sizeText({ width, height })}.`;
  const taken = regions.map(withGuardBand);
  for (const [index, { projected }] of regions.entries()) {
    // A projected region may run over the right edge.
    const isProjected =
      projected.left < projectedWidth && fitsIn({ ...projected, left: 0 }, projectedWidth, projectedHeight);
    if (!isProjected || !fitsIn(taken[index]!, packedWidth, packedHeight))
      return `Region ${index + 1} of the packing lies outside its picture.`;
    const other = taken.slice(0, index).findIndex((earlier: Rectangle): boolean => overlap(earlier, taken[index]!));
    if (other >= 0) return `Regions ${other + 1} and ${index + 1} of the packing overlap in the packed picture.`;
  }
  return undefined;
}

/** Says whether the packing is sound enough for other checks to rely on. The size is that of the decoded picture. */
export function checkPacking(signalling: Signalling, width: number, height: number, complain: Complain): boolean {
  const fault = packingFault(signalling, width, height);
  if (fault) complain(fault);
  const { projection, packing, stereo } = signalling;
  if (!fault && projection === 'cubemap' && packing) {
    const eye = eyeRectangle(stereo, 0, packing.projectedWidth, packing.projectedHeight);
    if (2 * eye.width !== 3 * eye.height) complain(`The cube map is ${sizeText(eye)}, so its faces are not square.`);
  }
  return !fault;
}

/** A player picks an extractor by its ranking, so the best region must be where the packing has the most samples. */
export function checkRanking(
  signalling: Signalling,
  quality: QualityRanking | undefined,
  source: string,
  complain: Complain,
): void {
  if (!quality?.resolutionsDiffer) return;
  const isThin = (region: SphereRegion): boolean =>
    (signalling.stereo ? [0, 1] : [0]).every(
      (eye: number): boolean => densityAt(signalling, directionOf(region), eye) < NEARLY_DENSEST,
    );
  if (bestRegions(quality).some(isThin))
    complain(`${source} ranks a region best that is packed at a lower resolution.`);
}
