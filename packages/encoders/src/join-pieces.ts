import { rm, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { MezzanineError, rateArgument, type StreamFormat, timeOfFrame } from '@wave-mezzanine/core';
import {
  fileArgument,
  inputArguments,
  locateTool,
  mainVideoStream,
  partialPath,
  probeFile,
  QUIET,
  ratioValue,
  runTool,
} from '@wave-mezzanine/media';
import { correctColourBox } from './colour-box.js';
import { containerFor } from './encoder-command.js';

/** FFmpeg places a piece to the microsecond, which is exact only where a tick of the rate's clock is well longer. */
export const MAX_JOINABLE_RATE_NUMERATOR = 250_000;

/** A file of pictures alone. Its name holds only letters, digits, `-` and `.`. */
export interface PictureFile {
  readonly name: string;
  /** The frames of the stream that it holds. */
  readonly first: number;
  readonly count: number;
}

/** The files of one stream, in one folder. The pictures all have the same parameter sets. */
export interface Pieces {
  readonly format: StreamFormat;
  readonly folder: string;
  readonly pictures: readonly PictureFile[];
  readonly sound: string;
}

/** An MP4's own length is rounded to milliseconds. These are worked out from zero, so that no rounding adds up. */
function concatList({ format, pictures }: Pieces): string {
  const microseconds = (index: number): number => timeOfFrame(index, format.frameRate).mul(1e6).round().valueOf();
  const entries = pictures.map(
    ({ name, first, count }: PictureFile): string =>
      `file ${name}\nduration ${microseconds(first + count) - microseconds(first)}us\n`,
  );
  return `ffconcat version 1.0\n${entries.join('')}`;
}

/** A gap or an overlap at any join would change the average rate. */
async function checkTimes(partial: string, path: string, format: StreamFormat, signal?: AbortSignal): Promise<void> {
  const { avg_frame_rate: found } = mainVideoStream(await probeFile(partial, 'output', signal), path);
  const rate = rateArgument(format.frameRate);
  if (ratioValue(found) === ratioValue(rate)) return;
  throw new MezzanineError('FFMPEG_FAILED', `The joined "${path}" would have the frame rate ${found}, not ${rate}.`, {
    remedy: 'Use another FFmpeg, or make it whole with --piece-length 0.',
  });
}

/** Copies pieces end to end, beside their sound, into `partial`, which the caller will rename to `path`. */
export async function joinPieces(pieces: Pieces, path: string, partial: string, signal?: AbortSignal): Promise<void> {
  const { format, folder, sound } = pieces;
  const list = partialPath(folder);
  const args = [
    ...[...QUIET, '-xerror', '-copyts'],
    // Left to itself, the demuxer would rewrite H.264 as for a broadcast.
    ...['-protocol_whitelist', 'file', '-f', 'concat', '-auto_convert', '0', '-i', basename(list)],
    ...inputArguments(join(folder, sound)),
    ...['-map', '0:v', '-map', '1:a', '-c', 'copy', '-movflags', '+write_colr'],
    ...['-max_muxing_queue_size', '4096', '-f', containerFor(path), '-y', fileArgument(partial)],
  ];
  try {
    await writeFile(list, concatList(pieces));
    await runTool(locateTool('ffmpeg').path, args, { cwd: folder, signal });
  } finally {
    await rm(list, { force: true });
  }
  await checkTimes(partial, path, format, signal);
  await correctColourBox(partial, format.colour);
}
