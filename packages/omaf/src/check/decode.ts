import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { throwIfAborted } from '@wave-mezzanine/core';
import { locateTool, passthroughArguments, QUIET, ToolProcess } from '@wave-mezzanine/media';
import type { Rectangle } from '../format/packing.js';
import type { PictureFormat } from '../read/picture-layout.js';

/** Takes each picture in the order of presentation. Its memory is used again for the next. */
export type TakePicture = (picture: Uint8Array, index: number) => void | Promise<void>;

/** How many luma samples share a chroma sample, across and down, by `chroma_format_idc`. */
const SUBSAMPLING = [undefined, [2, 2], [2, 1], [1, 1]] as const;

export const bytesPerSample = ({ sps }: PictureFormat): number => (sps.lumaDepthMinus8 > 0 ? 2 : 1);

/** Where the rows of a part of a raw picture start and end, in bytes, plane after plane. */
export function rowsOf(
  format: PictureFormat,
  part: Rectangle = { ...format, left: 0, top: 0 },
): [start: number, end: number][] {
  const [chroma, size] = [SUBSAMPLING[format.sps.chromaFormat], bytesPerSample(format)];
  const rows: [number, number][] = [];
  let plane = 0;
  for (const [across, down] of [[1, 1] as const, ...(chroma ? [chroma, chroma] : [])]) {
    const stride = (size * format.width) / across;
    for (let row = part.top / down; row < (part.top + part.height) / down; row++) {
      const start = plane + row * stride + (size * part.left) / across;
      rows.push([start, start + (size * part.width) / across]);
    }
    plane += (stride * format.height) / down;
  }
  return rows;
}

async function readPictures(output: AsyncIterable<Buffer>, picture: Uint8Array, take: TakePicture): Promise<number> {
  let [count, filled] = [0, 0];
  for await (const chunk of output) {
    for (let at = 0; at < chunk.length;) {
      const copied = chunk.copy(picture, filled, at);
      at += copied;
      filled = (filled + copied) % picture.length;
      if (filled === 0) await take(picture, count++);
    }
  }
  return count;
}

/** Decodes an HEVC bitstream that should hold `expected` pictures. Gives what was wrong with it, if anything was. */
export async function decodeStream(
  stream: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  { format, expected, signal }: { format: PictureFormat; expected: number; signal: AbortSignal | undefined },
  take: TakePicture = (): void => undefined,
): Promise<string | undefined> {
  const args = [
    ...[...QUIET, '-err_detect', 'crccheck+bitstream+buffer', '-f', 'hevc', '-i', 'pipe:0'],
    // A raw stream has no times, and a muxer would complain of those that FFmpeg makes up.
    ...['-vf', 'settb=1/25,setpts=N', ...(await passthroughArguments()), '-threads', '1', '-f', 'rawvideo', 'pipe:1'],
  ];
  let complaint: string | undefined;
  const onLog = (line: string): void => void (complaint ??= /^\[hevc\] (.*)/.exec(line)?.[1]);
  const tool = new ToolProcess(locateTool('ffmpeg').path, args, { stdin: 'pipe', stdout: 'pipe', signal, onLog });
  let unreadable: Error | undefined;
  const guarded = async function* (): AsyncGenerator<Uint8Array> {
    try {
      yield* stream;
    } catch (error) {
      unreadable = error as Error;
    }
  };
  // Where the pipe breaks, FFmpeg's exit says why.
  const writing = pipeline(Readable.from(guarded(), { highWaterMark: 1 }), tool.child.stdin!).catch(
    (): void => undefined,
  );
  try {
    const count = await readPictures(tool.child.stdout!, new Uint8Array(rowsOf(format).at(-1)![1]), take);
    const [failure] = await Promise.all([tool.ended, writing]);
    if (unreadable) throw unreadable;
    if (failure && (failure.code !== 'FFMPEG_FAILED' || failure.cause !== undefined)) throw failure;
    complaint ??= failure && (failure.log.at(-1) ?? failure.message);
    if (complaint !== undefined) return `It does not decode cleanly. FFmpeg says: ${complaint}`;
    return count === expected ? undefined : `It decodes to ${count} pictures, and should have ${expected}.`;
  } finally {
    tool.kill();
    await tool.ended;
    throwIfAborted(signal);
  }
}
