import { allRegions, isInside, type PackedRegion, placeIn, type Rectangle, within } from '../format/packing.js';
import type { Position } from '../format/projection.js';
import { seenAt, shownAt, type Signalling } from '../format/signalling.js';
import {
  angleBetween,
  type Direction,
  directionOf,
  type Orientation,
  RADIANS,
  turn,
  viewMatrix,
} from '../format/sphere.js';
import { bestRegions, densitiesOf, densityAt, NEARLY_DENSEST } from '../read/density.js';
import type { PlayableTrack } from './playable.js';

/** What a viewer sees. The fields of view are in degrees. */
export interface Viewport extends Orientation {
  readonly across: number;
  readonly down: number;
}

/** Half the side of a screen that fills this field of view from a distance of 1. */
export const reachOf = (degrees: number): number => Math.tan((degrees * RADIANS) / 2);

/** The direction through a place in the viewport, whose sides run from -1 to 1, rightwards and upwards. */
export function rayOf(viewport: Viewport, x: number, y: number): Direction {
  return turn(viewMatrix(viewport), [1, -x * reachOf(viewport.across), y * reachOf(viewport.down)]);
}

const STEPS = [-1, -0.75, -0.5, -0.25, 0, 0.25, 0.5, 0.75, 1];

const raysOf = (viewport: Viewport): Direction[] =>
  STEPS.flatMap((y: number): Direction[] => STEPS.map((x: number): Direction => rayOf(viewport, x, y)));

function densestDirections(signalling: Signalling): Direction[] {
  const { packing, stereo } = signalling;
  const densities = densitiesOf(signalling);
  return (packing ? allRegions(packing, stereo) : []).flatMap(
    ({ packed }: PackedRegion, index: number): Direction[] => {
      const [x, y] = placeIn(packed, [0.5, 0.5]);
      const seen = seenAt(signalling, [x / packing!.packedWidth, y / packing!.packedHeight]);
      return seen && densities[index]! >= NEARLY_DENSEST ? [seen.direction] : [];
    },
  );
}

/** The middle of what a track ranks best, or else of what it packs at the highest resolution. */
function facing({ quality, signalling }: PlayableTrack): Direction {
  const stated = quality ? bestRegions(quality).map(directionOf) : [];
  return (stated.length > 0 ? stated : densestDirections(signalling)).reduce(
    (sum: Direction, one: Direction): Direction => {
      const length = Math.hypot(...one);
      return [sum[0] + one[0] / length, sum[1] + one[1] / length, sum[2] + one[2] / length];
    },
    [0, 0, 0],
  );
}

/** The track that faces nearest the gaze. Of several that face one way, the one with the most detail in view. */
export function chooseTrack(tracks: readonly PlayableTrack[], viewport: Viewport): PlayableTrack {
  const angles = tracks.map((track: PlayableTrack): number => angleBetween(facing(track), directionOf(viewport)) || 0);
  const least = Math.min(...angles);
  const nearest = tracks.filter((_: PlayableTrack, index: number): boolean => angles[index]! < least + 0.01);
  // Wider than the view, so that looking a little up already favours the upper cap.
  const rays = raysOf({ ...viewport, down: Math.max(viewport.down, 120) });
  const details = nearest.map(({ signalling }: PlayableTrack): number =>
    rays.reduce((sum: number, ray: Direction): number => sum + densityAt(signalling, ray), 0),
  );
  return nearest[Math.max(0, details.indexOf(Math.max(...details)))]!;
}

/** Whether a tile has the track's highest resolution, or a higher one than another track gives that part of the sphere. */
export function isSharp(
  { signalling }: PlayableTrack,
  place: Rectangle | undefined,
  tracks: readonly PlayableTrack[],
): boolean {
  const seen = place && seenAt(signalling, placeIn(place, [0.5, 0.5]));
  if (!seen) return false;
  const least = NEARLY_DENSEST * densityAt(signalling, seen.direction, seen.eye);
  const isBlurrier = (other: PlayableTrack): boolean => densityAt(other.signalling, seen.direction, seen.eye) < least;
  return least >= NEARLY_DENSEST ** 2 || tracks.some(isBlurrier);
}

/** The index of the tile that holds a position, or -1. Places are in parts of the picture, as positions are. */
export function tileAt(places: readonly (Rectangle | undefined)[], position: Position): number {
  return places.findIndex(
    (place: Rectangle | undefined): boolean => place !== undefined && isInside(within(place, position)),
  );
}

/** The indexes of the tiles that either eye sees. */
export function tilesInView(
  signalling: Signalling,
  places: readonly (Rectangle | undefined)[],
  viewport: Viewport,
): Set<number> {
  const seen = new Set<number>();
  for (const ray of raysOf(viewport)) {
    for (const eye of signalling.stereo ? [0, 1] : [0]) {
      const shown = shownAt(signalling, ray, eye);
      if (shown) seen.add(tileAt(places, shown.position));
    }
  }
  return seen;
}
