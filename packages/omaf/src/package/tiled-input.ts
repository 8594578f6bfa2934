import { total } from '@wave-mezzanine/core';
import {
  concatBytes,
  damaged,
  hevcBlockSize,
  isParameterSet,
  nalKind,
  type Sample,
  splitSample,
  unsupported,
} from '@wave-mezzanine/isobmff';
import type { Rectangle } from '../format/packing.js';
import { addressOf, type Coding, codingOf, movedHeader, readSlice, tileCoding } from '../merge/coding.js';
import { HIGHEST_LEVEL } from '../merge/levels.js';
import type { InputTrack, Mp4Input } from '../mux/mp4-input.js';
import type { ConfiguredInput } from './configuration.js';

/** A file whose pictures are HEVC tiles of one slice each. */
export interface TiledInput extends ConfiguredInput {
  readonly path: string;
  readonly video: InputTrack;
  readonly coding: Coding;
  /** The tiles, by rows. */
  readonly cells: readonly (readonly Rectangle[])[];
  /** Gives each tile's slice, as that of a picture of its own. */
  split(sample: Sample): Promise<Map<Rectangle, Uint8Array>>;
}

/** Where each column or row starts, and where the last one ends. */
function edges(length: number, side: number, count: number, stated: readonly number[] | undefined): number[] {
  const blocks = Math.ceil(length / side);
  const start = (index: number): number =>
    side * (stated ? index + total(stated.slice(0, index)) : Math.floor((index * blocks) / count));
  if (count > Math.min(blocks, HIGHEST_LEVEL.rows) || start(count - 1) >= length)
    throw damaged('Its tiles do not fit its picture.');
  return [...Array.from({ length: count }, (_: unknown, index: number): number => start(index)), length];
}

function cellsOf({ sps, pps }: Coding): Rectangle[][] {
  const { tiles } = pps;
  if (!tiles) throw unsupported('Its pictures are not cut into tiles.');
  if (tiles.filterAcross && pps.filterAcrossSlices)
    throw unsupported('Its loop filter crosses the edges of its tiles.');
  if (Object.values(sps.crop ?? {}).some(Boolean)) throw unsupported('Its pictures are cropped after decoding.');
  if (sps.width * sps.height > HIGHEST_LEVEL.samples) throw unsupported('Its pictures are too large for HEVC.');
  const across = edges(sps.width, hevcBlockSize(sps), tiles.columnsMinus1 + 1, tiles.widthsMinus1);
  const down = edges(sps.height, hevcBlockSize(sps), tiles.rowsMinus1 + 1, tiles.heightsMinus1);
  return down.slice(0, -1).map((top: number, row: number): Rectangle[] =>
    across.slice(0, -1).map((left: number, column: number): Rectangle => ({
      left,
      top,
      width: across[column + 1]! - left,
      height: down[row + 1]! - top,
    })),
  );
}

export async function tiledInput(configured: ConfiguredInput, { path, video }: Mp4Input): Promise<TiledInput> {
  const stated = video?.description.video;
  if (!video || stated?.codec !== 'hevc') throw unsupported('It has no HEVC video.');
  if (!video.samples[0]!.isSync) throw damaged('Its video does not start with a key frame.');
  const unitsOf = async (sample: Sample): Promise<Uint8Array[]> =>
    splitSample((await video.read(sample)).data, stated.lengthSize);
  const header = [...stated.nalUnits, ...(await unitsOf(video.samples[0]!))];
  const coding = codingOf(header);
  const cells = cellsOf(coding);
  const inOrder = cells.flat();

  const split = async (sample: Sample): Promise<Map<Rectangle, Uint8Array>> => {
    const units = await unitsOf(sample);
    const sets = units.filter((nal: Uint8Array): boolean => isParameterSet('hevc', nal));
    // It throws if they have changed.
    if (sets.length > 0) codingOf([...header, ...sets]);
    const slices = units.filter((nal: Uint8Array): boolean => nalKind('hevc', nal) === 'slice');
    if (slices.length !== inOrder.length)
      throw unsupported(`It has ${inOrder.length} tiles and a picture of ${slices.length} slices, not one for each.`);
    return new Map(
      inOrder.map((cell: Rectangle, index: number): [Rectangle, Uint8Array] => {
        const { header: slice, size } = readSlice(slices[index]!, coding);
        if (slice.isDependent || (slice.address ?? 0) !== addressOf(coding, cell.left, cell.top))
          throw unsupported('Its tiles do not each start a slice of their own.');
        if (sample.isSync && slice.references) throw unsupported('Its key frames are not all IDR pictures (open GOP).');
        const moved = movedHeader(slice, coding, tileCoding(coding, cell), 0);
        return [cell, concatBytes([moved, slices[index]!.subarray(size)])];
      }),
    );
  };
  return { ...configured, path, video, coding, cells, split };
}
