import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { throwIfAborted } from '@wave-mezzanine/core';
import { locateTool, passthroughArguments, QUIET, ToolProcess, wasStopped } from '@wave-mezzanine/media';
import type { PictureFormat } from '../read/picture-layout.js';
import { readPictures, type TakePicture } from '../read/raw-pictures.js';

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
    const count = await readPictures(tool.child.stdout!, format, take);
    const [failure] = await Promise.all([tool.ended, writing]);
    if (unreadable) throw unreadable;
    if (failure && wasStopped(failure)) throw failure;
    complaint ??= failure && (failure.log.at(-1) ?? failure.message);
    if (complaint !== undefined) return `It does not decode cleanly. FFmpeg says: ${complaint}`;
    return count === expected ? undefined : `It decodes to ${count} pictures, and should have ${expected}.`;
  } finally {
    tool.kill();
    await tool.ended;
    throwIfAborted(signal);
  }
}
