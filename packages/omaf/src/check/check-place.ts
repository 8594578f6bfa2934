import { placeIn, type Rectangle } from '../format/packing.js';
import type { Position } from '../format/projection.js';
import { type CoveredRegion, seenAt } from '../format/signalling.js';
import { angleBetween, regionContains } from '../format/sphere.js';
import type { Findings } from './report.js';
import type { VideoStream } from './video-stream.js';

/** Inside any guard band, and enough to tell a turned or mirrored tile from an upright one. */
const PROBES: readonly Position[] = [
  [0.4, 0.4],
  [0.6, 0.4],
  [0.5, 0.6],
];
const MOST_DEGREES = 0.5;

/** Checks that an extractor's packing puts the tile at `place` where the tile itself says that it belongs. */
export function checkPlace(whole: VideoStream, tile: VideoStream, place: Rectangle, findings: Findings): void {
  const complain = findings.about(whole.listed.name, 'signalling');
  const [own, name] = [tile.track.signalling, `Its tile, ${tile.listed.name},`];
  const inPicture = (probe: Position): Position => {
    const [x, y] = placeIn(place, probe);
    return [x / whole.format.width, y / whole.format.height];
  };
  const seen = (probe: Position): ReturnType<typeof seenAt> => seenAt(whole.track.signalling!, inPicture(probe));
  const middle = seen([0.5, 0.5]);
  if (!middle) return complain(`${name} lies outside every region of its packing.`);

  const differs = (probe: Position): boolean => {
    const [merged, alone] = [seen(probe), seenAt(own!, probe)];
    return !merged || merged.eye !== alone?.eye || angleBetween(merged.direction, alone.direction) > MOST_DEGREES;
  };
  if (tile.isMapped && own?.packing && PROBES.some(differs))
    complain(`${name} has a packing that puts it elsewhere on the sphere.`);
  for (const coverage of [own?.coverage, tile.listed.dash?.descriptors.coverage]) {
    const holds = (region: CoveredRegion): boolean => regionContains(region, coverage!.shape, middle.direction);
    if (coverage && !coverage.regions.some(holds))
      complain(`${name} states a coverage that is elsewhere on the sphere.`);
  }
}
