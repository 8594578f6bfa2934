import { Readable } from 'node:stream';
import { crc32 } from 'node:zlib';
import { type HevcSps, joinAnnexB } from '@wave-mezzanine/isobmff';
import { locateTool, passthroughArguments, QUIET, ToolProcess } from '@wave-mezzanine/media';
import type { Rectangle } from '../format/packing.js';

/** For each plane of a raw picture: where it starts, its stride, and its bytes and rows for each pixel. */
function planesOf({ width, height, chromaFormat, lumaDepthMinus8 }: HevcSps): { size: number; planes: number[][] } {
  const bytes = lumaDepthMinus8 > 0 ? 2 : 1;
  const chroma = [chromaFormat === 3 ? bytes : bytes / 2, chromaFormat === 1 ? 0.5 : 1];
  let size = 0;
  const planes = (chromaFormat === 0 ? [[bytes, 1]] : [[bytes, 1], chroma, chroma]).map(
    ([across, down]: number[]): number[] => {
      const start = size;
      size += width * across! * height * down!;
      return [start, width * across!, across!, down!];
    },
  );
  return { size, planes };
}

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
  const { size, planes } = planesOf(sps);
  const picture = new Uint8Array(size);
  const checksum = ({ left, top, width, height }: Rectangle): number => {
    let sum = 0;
    for (const [start, stride, across, down] of planes) {
      for (let row = top * down!; row < (top + height) * down!; row++) {
        const at = start! + row * stride! + left * across!;
        sum = crc32(picture.subarray(at, at + width * across!), sum);
      }
    }
    return sum;
  };
  const input = ['-xerror', '-err_detect', 'explode', '-r', '25', '-f', 'hevc', '-i', 'pipe:0'];
  const args = [...QUIET, ...input, ...(await passthroughArguments()), '-f', 'rawvideo', 'pipe:1'];
  const tool = new ToolProcess(locateTool('ffmpeg').path, args, { stdin: 'pipe', stdout: 'pipe', signal });
  let [filled, count] = [0, 0];
  tool.child.stdout!.on('data', (chunk: Uint8Array): void => {
    for (let rest = chunk; rest.length > 0;) {
      const taken = rest.subarray(0, size - filled);
      picture.set(taken, filled);
      rest = rest.subarray(taken.length);
      filled = (filled + taken.length) % size;
      if (filled === 0) look(checksum, count++);
    }
  });
  Readable.from(Array.from(pieces, joinAnnexB)).pipe(tool.child.stdin!);
  await tool.succeeded();
  return count;
}
