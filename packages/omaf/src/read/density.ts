import { allRegions, type PackedRegion } from '../format/packing.js';
import { type QualityRanking, type RankedRegion, shownAt, type Signalling } from '../format/signalling.js';
import type { Direction, SphereRegion } from '../format/sphere.js';

/** A guard band takes a larger share of a small tile than of a large one, so densities this close count as equal. */
export const NEARLY_DENSEST = 0.9;

/** For each of `allRegions`, its coded samples for each projected one, as a share of the most that any has. */
export function densitiesOf({ packing, stereo }: Signalling): number[] {
  const densities = (packing ? allRegions(packing, stereo) : []).map(
    ({ packed, projected }: PackedRegion): number =>
      (packed.width * packed.height) / (projected.width * projected.height) || 0,
  );
  const most = Math.max(...densities);
  return packing ? densities.map((density: number): number => density / most) : [1];
}

/** 1 where the picture has its highest resolution, and 0 where it shows nothing. */
export function densityAt(signalling: Signalling, direction: Direction, eye: number = 0): number {
  return densitiesOf(signalling)[shownAt(signalling, direction, eye)?.region ?? -1] ?? 0;
}

/** The regions that are ranked best, without any remaining area. A ranking of 0 is no ranking. */
export function bestRegions({ regions }: QualityRanking): SphereRegion[] {
  const best = Math.min(...regions.map(({ ranking }: RankedRegion): number => ranking || Infinity));
  return regions.flatMap(({ ranking, region }: RankedRegion): SphereRegion[] =>
    ranking === best && region ? [region] : [],
  );
}
