import { hevcRecordOf, type SampleData } from '@wave-mezzanine/isobmff';
import { OMAF_BRANDS, srqr } from '../format/boxes.js';
import { seiOfSignalling } from '../format/sei.js';
import type { Signalling } from '../format/signalling.js';
import { type Merge, type PlacedTile, placedTiles } from '../layout/layout.js';
import { mergeRanking, mergeSignalling, tileSignalling } from '../layout/layout-signalling.js';
import { type Coding, unitsOf } from '../merge/coding.js';
import { streamsOf, type TiledContent, type TileStream } from '../merge/tiled-content.js';
import { omafTrack, type OutputTrack, type VideoDescription } from './tracks.js';

export const TILED_BRAND = OMAF_BRANDS.viewportDependent;
/** Enabled, but not in the movie: a tile is not shown alone. */
const TILE_FLAGS = 1;

/** The samples of one segment, for each tile stream and each merge. */
export type TiledSamples = (of: TileStream | Merge) => readonly SampleData[];

function described({ timescale }: TiledContent, coding: Coding, signalling: Signalling): Omit<VideoDescription, 'id'> {
  const record = hevcRecordOf(unitsOf(coding, seiOfSignalling(signalling)));
  return { timescale, size: coding.sps, record, signalling, brand: TILED_BRAND };
}

export function tileTrack(content: TiledContent, { tile, coding }: TileStream): OutputTrack {
  const track = omafTrack({ ...described(content, coding, tileSignalling(content.layout, tile)), id: tile.id });
  return { ...track, flags: TILE_FLAGS };
}

/** The best quality of each of a merge's tiles, in the order of its slices. */
export const bestStreams = (content: TiledContent, merge: Merge): TileStream[] =>
  placedTiles(merge).map(({ tile }: PlacedTile): TileStream => streamsOf(content, tile)[0]!);

export const tileIdsOf = (merge: Merge): number[] => placedTiles(merge).map(({ tile }: PlacedTile): number => tile.id);

export function extractorTrack(content: TiledContent, merge: Merge, coding: Coding): OutputTrack {
  const ranking = mergeRanking(content.layout, merge);
  return omafTrack({
    ...described(content, coding, mergeSignalling(content.layout, merge)),
    id: merge.id,
    tileIds: tileIdsOf(merge),
    boxes: ranking ? [srqr.make(ranking)] : [],
  });
}
