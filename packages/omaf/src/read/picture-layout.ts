import {
  damaged,
  hevcBlockSize,
  hevcPictureSize,
  hevcPps,
  type HevcSps,
  hevcSps,
  nalKind,
  readHevcSliceHeader,
  required,
  unitsOfKind,
} from '@wave-mezzanine/isobmff';
import type { Rectangle } from '../format/packing.js';
import { type CodedPicture, nalsOf } from './coded-pictures.js';
import { CONTENT_LIMITS, type ListedTrack, type MediaTrack } from './content.js';
import { hevcOf } from './media-track.js';
import { checkLimit } from './storage.js';

export interface PictureFormat {
  readonly width: number;
  readonly height: number;
  readonly sps: HevcSps;
}

/** From the last sequence parameter set among `units`. */
export function pictureFormatOf(units: readonly Uint8Array[]): PictureFormat {
  const sps = hevcSps.read(required(unitsOfKind('hevc', units, 'sps').at(-1), 'sequence parameter set'));
  checkLimit(sps.width * sps.height, CONTENT_LIMITS.maxPictureSamples, 'samples in a picture');
  const { width, height } = hevcPictureSize(sps);
  if (!(width > 0 && height > 0) || sps.chromaFormat > 3)
    throw damaged('The sequence parameter set describes no picture.');
  return { width, height, sps };
}

/** What a decoder is given for a track's first picture. */
export const startingUnits = (track: MediaTrack, picture: CodedPicture): Uint8Array[] => [
  ...hevcOf(track).nalUnits,
  ...nalsOf(picture),
];

/** Where each tile lies in an extractor's pictures, by its first slice's address. A tile that is not used has no place. */
export async function tilePlaces(
  track: MediaTrack,
  picture: CodedPicture,
  tiles: readonly ListedTrack[],
): Promise<(Rectangle | undefined)[]> {
  const places = tiles.map((): Rectangle | undefined => undefined);
  if (tiles.length === 0) return places;
  const units = startingUnits(track, picture);
  const { sps } = pictureFormatOf(units);
  const pps = hevcPps.read(required(unitsOfKind('hevc', units, 'pps').at(-1), 'picture parameter set'));
  const block = hevcBlockSize(sps);
  const columns = Math.ceil(sps.width / block);
  for (const { nal, tile } of picture.units) {
    if (tile === undefined || places[tile] || nalKind('hevc', nal) !== 'slice') continue;
    const { address = 0 } = readHevcSliceHeader(nal, (): { sps: HevcSps; pps: typeof pps } => ({ sps, pps })).header;
    const { width, height } = await tiles[tile]!.open();
    places[tile] = { left: block * (address % columns), top: block * Math.floor(address / columns), width, height };
  }
  return places;
}
