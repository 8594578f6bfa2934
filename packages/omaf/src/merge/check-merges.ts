import { isMezzanineError, sizeText } from '@wave-mezzanine/core';
import { wasStopped } from '@wave-mezzanine/media';
import { joinSample } from '@wave-mezzanine/isobmff';
import type { SampleConstructor } from '../format/extractor.js';
import { type Layout, type Merge, mergedSize, type PlacedTile, placedTiles } from '../layout/layout.js';
import { resolveSample } from '../read/resolve.js';
import { type Coding, unitsOf } from './coding.js';
import { type Checksum, decodePictures } from './decode-pictures.js';
import {
  streamsOf,
  streamText,
  type TiledContent,
  type TileSegment,
  type TileStream,
  unmergeable,
} from './tiled-content.js';

export interface MergedSegment extends TileSegment {
  /** From 0. */
  readonly index: number;
  readonly firstFrame: number;
  readonly coding: Coding;
  readonly samples: ReadonlyMap<Merge, readonly Uint8Array[]>;
}

/** A merge, with a quality for each of its tiles. */
interface Trial {
  readonly merge: Merge;
  readonly parts: readonly (PlacedTile & { readonly stream: TileStream })[];
}

/** The edges of tiles at which a merge puts a neighbour. Only there can a motion vector find other samples. */
function seamsOf(merge: Merge): string[] {
  const { width, height } = mergedSize(merge);
  return placedTiles(merge).flatMap(({ tile, left, top }: PlacedTile): string[] =>
    [true, left > 0, top > 0, left + tile.width < width, top + tile.height < height].flatMap(
      (isSeam: boolean, side: number): string[] => (isSeam ? [`${tile.id} ${side}`] : []),
    ),
  );
}

/** Few merges that between them have every tile, and every seam that any merge has. `turn` picks the first. */
export function coveringMerges({ merges }: Layout, turn: number): Merge[] {
  const seams = new Map(merges.map((merge: Merge): [Merge, string[]] => [merge, seamsOf(merge)]));
  const [left, chosen] = [new Set([...seams.values()].flat()), [] as Merge[]];
  const gain = (merge: Merge): number => seams.get(merge)!.filter((seam: string): boolean => left.has(seam)).length;
  for (let next = merges[turn % merges.length]!; left.size > 0;) {
    chosen.push(next);
    for (const seam of seams.get(next)!) left.delete(seam);
    next = merges.reduce((best: Merge, merge: Merge): Merge => (gain(merge) > gain(best) ? merge : best));
  }
  return chosen;
}

/** Neighbours get different qualities, and each tile gets each of its own once. */
function trialsOf(content: TiledContent, merge: Merge): Trial[] {
  const placed = placedTiles(merge);
  const choices = placed.map(({ tile }: PlacedTile): TileStream[] => streamsOf(content, tile));
  const length = Math.max(...choices.map((streams: TileStream[]): number => streams.length));
  return Array.from({ length }, (_: unknown, round: number): Trial => ({
    merge,
    parts: placed.map((place: PlacedTile, index: number): Trial['parts'][number] => ({
      ...place,
      stream: choices[index]![(index + round) % choices[index]!.length]!,
    })),
  }));
}

/** What a player gets from the extractors that are about to be written. */
async function resolved({ merge, parts }: Trial, { samples, slices, coding }: MergedSegment): Promise<Uint8Array[]> {
  const units = unitsOf(coding);
  for (const [picture, sample] of samples.get(merge)!.entries()) {
    const tileSample = ({ trackIndex }: SampleConstructor): Promise<Uint8Array> =>
      Promise.resolve(joinSample([slices.get(parts[trackIndex - 1]!.stream)![picture]!]));
    for (const { nal } of await resolveSample(sample, 4, tileSample)) units.push(nal);
  }
  return units;
}

/** Decodes each tile alone, and merged pictures, and throws unless every sample agrees. */
export async function checkMerges(content: TiledContent, segment: MergedSegment, signal?: AbortSignal): Promise<void> {
  const { length } = segment.times;
  const decodeEach = async <Item>(
    items: readonly Item[],
    unitsFor: (item: Item) => Promise<Uint8Array[]>,
    { sps }: Coding,
    look: (item: Item, picture: number, checksum: Checksum) => void,
  ): Promise<void> => {
    const show = (checksum: Checksum, index: number): void => {
      if (index < items.length * length) look(items[Math.floor(index / length)]!, index % length, checksum);
    };
    const pieces = await Promise.all(items.map(unitsFor));
    const count = await decodePictures(pieces, sps, signal, show).catch((error: unknown): number => {
      // FFmpeg refused the stream, and was not stopped from outside.
      if (isMezzanineError(error) && !wasStopped(error)) return -1;
      throw error;
    });
    if (count !== items.length * length)
      throw unmergeable(content, `the ${sizeText(sps)} pictures from frame ${segment.firstFrame} on do not all decode`);
  };

  const alone = new Map(content.streams.map((stream: TileStream): [TileStream, number[]] => [stream, []]));
  for (const size of new Set(content.layout.tiles.map(sizeText))) {
    const streams = content.streams.filter(({ tile }: TileStream): boolean => sizeText(tile) === size);
    await decodeEach(
      streams,
      (stream: TileStream): Promise<Uint8Array[]> =>
        Promise.resolve([...unitsOf(stream.coding), ...segment.slices.get(stream)!]),
      streams[0]!.coding,
      (stream: TileStream, _picture: number, checksum: Checksum): void =>
        void alone.get(stream)!.push(checksum({ ...stream.tile, left: 0, top: 0 })),
    );
  }
  let fault: string | undefined;
  await decodeEach(
    coveringMerges(content.layout, segment.index).flatMap((merge: Merge): Trial[] => trialsOf(content, merge)),
    (trial: Trial): Promise<Uint8Array[]> => resolved(trial, segment),
    segment.coding,
    ({ merge, parts }: Trial, picture: number, checksum: Checksum): void => {
      for (const { tile, left, top, stream } of parts) {
        if (checksum({ ...tile, left, top }) !== alone.get(stream)![picture])
          fault ??= `in frame ${segment.firstFrame + picture}, ${streamText(stream)} decodes differently in extractor ${merge.id} than alone`;
      }
    },
  );
  if (fault) throw unmergeable(content, fault);
}
