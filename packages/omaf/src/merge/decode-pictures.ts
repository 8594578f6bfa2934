import { Readable } from 'node:stream';
import { crc32 } from 'node:zlib';
import { throwIfAborted } from '@wave-mezzanine/core';
import { type HevcSps, joinAnnexB } from '@wave-mezzanine/isobmff';
import { locateTool, passthroughArguments, QUIET, ToolProcess } from '@wave-mezzanine/media';
import type { Rectangle } from '../format/packing.js';
import { readPictures, rowsOf } from '../read/raw-pictures.js';

/** The checksum of a rectangle of the picture that was just decoded. */
export type Checksum = (part: Rectangle) => number;

/**
 * Decodes pieces of HEVC whose pictures all have the size and the format of `sps`, and shows each picture in turn to
 * `look`. Gives how many there were.
 */
export async function decodePictures(
  pieces: Iterable<readonly Uint8Array[]>,
  sps: HevcSps,
  signal: AbortSignal | undefined,
  look: (checksum: Checksum, index: number) => void,
): Promise<number> {
  const format = { width: sps.width, height: sps.height, sps };
  const checksumIn =
    (picture: Uint8Array): Checksum =>
    (part: Rectangle): number =>
      rowsOf(format, part).reduce(
        (sum: number, [start, end]: [number, number]): number => crc32(picture.subarray(start, end), sum),
        0,
      );
  const input = ['-xerror', '-err_detect', 'explode', '-r', '25', '-f', 'hevc', '-i', 'pipe:0'];
  const args = [...QUIET, ...input, ...(await passthroughArguments()), '-f', 'rawvideo', 'pipe:1'];
  const tool = new ToolProcess(locateTool('ffmpeg').path, args, { stdin: 'pipe', stdout: 'pipe', signal });
  Readable.from(Array.from(pieces, joinAnnexB)).pipe(tool.child.stdin!);
  const take = (picture: Uint8Array, index: number): void => look(checksumIn(picture), index);
  try {
    const count = await readPictures(tool.child.stdout!, format, take);
    await tool.succeeded();
    return count;
  } finally {
    tool.kill();
    throwIfAborted(signal);
  }
}
