import { crc32 } from 'node:zlib';
import { annexBOf, codedPictures } from '../read/coded-pictures.js';
import type { ListedTrack, MediaTrack } from '../read/content.js';
import type { PictureFormat } from '../read/picture-layout.js';

/** A video track whose header and sample tables have been read. */
export interface VideoStream {
  readonly listed: ListedTrack;
  readonly track: MediaTrack;
  readonly format: PictureFormat;
  readonly frames: number;
  /** Whether its signalling can say what each part of a picture shows. */
  readonly isMapped: boolean;
}

export async function* bitstreamOf(track: MediaTrack, tiles: readonly ListedTrack[]): AsyncGenerator<Uint8Array> {
  let count = 0;
  for (const index of track.segments.keys())
    for await (const picture of codedPictures(track, index, tiles)) yield annexBOf(track, picture, count++ === 0);
}

export function checksumOf(picture: Uint8Array, rows: readonly (readonly [number, number])[]): number {
  return rows.reduce(
    (sum: number, [start, end]: readonly [number, number]): number => crc32(picture.subarray(start, end), sum),
    0,
  );
}
