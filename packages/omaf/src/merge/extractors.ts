import { MezzanineError, sizeText } from '@wave-mezzanine/core';
import { equalBytes, joinSample, toHex } from '@wave-mezzanine/isobmff';
import { CONSTRUCTORS, sliceExtractor, writeExtractor } from '../format/extractor.js';
import { type Merge, mergedSize, type PlacedTile, placedTiles, type Tile } from '../layout/layout.js';
import { addressOf, type Coding, mergedCoding, movedHeader, readSlice, toolsOf } from './coding.js';
import { HIGHEST_LEVEL, levelOf, levelText } from './levels.js';
import { streamsOf, streamText, type TiledContent, type TileSegment, unmergeable } from './tiled-content.js';

const LENGTH_SIZE = 4;

/** A slice of a tile's best quality, whose header all its other qualities share. */
interface ReadSlice {
  /** Its header in the merged picture, where it starts at this address. */
  readonly headerAt: (address: number) => Uint8Array;
  readonly size: number;
  readonly dataSize: number;
}

/** One picture's slice of each tile. */
export type TilePicture = ReadonlyMap<Tile, ReadSlice>;

export function requireLevel(merge: Merge, rate: number): number {
  const level = levelOf(merge, rate);
  if (level !== undefined) return level;
  const { code, samples, columns, rows } = HIGHEST_LEVEL;
  throw new MezzanineError(
    'LIMIT_EXCEEDED',
    `The merged picture would be ${sizeText(mergedSize(merge))}, in ${merge.rows[0]!.length} columns and ${merge.rows.length} rows. HEVC's highest level, ${levelText(code)}, holds ${samples} pixels in ${columns} columns and ${rows} rows.`,
    { remedy: 'Use smaller or fewer tiles.' },
  );
}

/** The coding of the merged pictures, which all of a layout's merges share. */
export function sharedCoding(content: TiledContent): Coding {
  const { streams, layout, frameCount, timescale, duration } = content;
  const [first, merge] = [streams[0]!, layout.merges[0]!];
  for (const stream of streams) {
    if (toolsOf(stream.coding) !== toolsOf(first.coding))
      throw unmergeable(content, `${streamText(stream)} uses other coding tools than ${streamText(first)}`);
  }
  return mergedCoding(first.coding, merge, requireLevel(merge, (frameCount * timescale) / duration));
}

/** Reads the slice headers of a segment, and makes sure that one extractor can serve every quality of a tile. */
export function readPictures(content: TiledContent, merged: Coding, { times, slices }: TileSegment): TilePicture[] {
  const pictures = times.map((): Map<Tile, ReadSlice> => new Map());
  // Most tiles of a picture have the same header, and each goes to the same few addresses.
  const moved = new Map<string, Uint8Array[]>();
  for (const tile of content.layout.tiles) {
    const [best, ...others] = streamsOf(content, tile);
    const { coding } = best!;
    for (const [index, nal] of slices.get(best!)!.entries()) {
      const { header, size } = readSlice(nal, coding);
      for (const other of others) {
        const isAlike = equalBytes(slices.get(other)![index]!.subarray(0, size), nal.subarray(0, size));
        if (!isAlike || other.coding.pps.qpMinus26 !== coding.pps.qpMinus26)
          throw unmergeable(content, `${streamText(other)} has other slice headers than ${streamText(best!)}`);
      }
      const key = `${coding.pps.qpMinus26} ${coding.pps.filterAcrossSlices} ${toHex(nal.subarray(0, size))}`;
      const known = moved.get(key) ?? moved.set(key, []).get(key)!;
      const headerAt = (address: number): Uint8Array =>
        (known[address] ??= movedHeader(header, coding, merged, address));
      pictures[index]!.set(tile, { headerAt, size, dataSize: nal.length - size });
    }
  }
  return pictures;
}

/** States its lengths, so it serves only the quality that it was made from. */
function exactExtractor(header: Uint8Array, trackIndex: number, { size, dataSize }: ReadSlice): Uint8Array {
  const start = joinSample([header]);
  new DataView(start.buffer, start.byteOffset).setUint32(0, header.length + dataSize);
  return writeExtractor(
    [
      { type: CONSTRUCTORS.inline, data: start },
      { type: CONSTRUCTORS.sample, trackIndex, sampleOffset: 0, offset: LENGTH_SIZE + size, length: dataSize },
    ],
    (header[1]! & 7) - 1,
  );
}

/** The samples of a merge's track. With `anyQuality`, they leave the lengths to the reader. */
export function extractorSamples(
  merge: Merge,
  merged: Coding,
  pictures: readonly TilePicture[],
  anyQuality: boolean,
): Uint8Array[] {
  const placed = placedTiles(merge);
  return pictures.map((picture: TilePicture): Uint8Array =>
    joinSample(
      placed.map(({ tile, left, top }: PlacedTile, index: number): Uint8Array => {
        const slice = picture.get(tile)!;
        const header = slice.headerAt(addressOf(merged, left, top));
        return anyQuality
          ? sliceExtractor(header, index + 1, LENGTH_SIZE + slice.size)
          : exactExtractor(header, index + 1, slice);
      }),
    ),
  );
}
