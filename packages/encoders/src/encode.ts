import { basename, dirname } from 'node:path';
import type { Writable } from 'node:stream';
import { invalidOption, ItemReader, type JobControls, type MediaItem } from '@wave-mezzanine/core';
import { writeOutputs } from '@wave-mezzanine/media';
import type { Observable } from 'rxjs';
import { correctColourBox } from './colour-box.js';
import { encodeToWritable } from './encode-to-writable.js';
import { type EncodedStream, runEncoder } from './encoder-run.js';
import type { EncodingOptions } from './encoder-settings.js';
import { settleLevel } from './settle-level.js';

/** What `encode` wrote. */
export interface EncodeResult extends EncodedStream {
  /** The file. */
  readonly path: string;
}

/** Subscribes before anything is awaited, so that a branch of a shared stream gets its first frame. */
async function reading<Result>(
  stream: Observable<MediaItem>,
  controls: JobControls,
  use: (reader: ItemReader) => Promise<Result>,
): Promise<Result> {
  const reader = new ItemReader(stream, controls);
  try {
    return await use(reader);
  } finally {
    reader.close();
  }
}

async function writePartial(
  reader: ItemReader,
  path: string,
  partial: string,
  options: EncodingOptions & JobControls,
): Promise<EncodeResult> {
  const result = await runEncoder(reader, { path, url: `file:${basename(partial)}`, cwd: dirname(partial) }, options);
  await correctColourBox(partial, result.format.colour);
  return { path, ...result };
}

/** Encodes into `partial`, which the caller will rename to `path`. */
export function encodePartial(
  stream: Observable<MediaItem>,
  path: string,
  partial: string,
  options: EncodingOptions & JobControls,
): Promise<EncodeResult> {
  return reading(stream, options, (reader: ItemReader): Promise<EncodeResult> =>
    writePartial(reader, path, partial, options),
  );
}

/**
 * Encodes a stream as fragmented MP4 to a Node stream, such as an HTTP response, at that stream's pace. It ends
 * `output` when the video is whole, and destroys it if the job fails.
 *
 * @example
 * createServer((request, response) => encode(clip, response).catch(console.error));
 */
export function encode(
  stream: Observable<MediaItem>,
  output: Writable,
  options?: EncodingOptions & JobControls,
): Promise<EncodedStream>;
/**
 * Encodes a stream to a file, and sets the stream's pace. The file appears whole or not at all. A frame's memory
 * is reused once it has been written: keep `copyFrame(frame)` if you need it later.
 *
 * @example
 * await encode(clip.pipe(qrCode({ label: 'L1' }), timecode()), 'out.mp4', { profile: 'lossless' });
 */
export function encode(
  stream: Observable<MediaItem>,
  path: string,
  options?: EncodingOptions & JobControls,
): Promise<EncodeResult>;
export function encode(
  stream: Observable<MediaItem>,
  output: string | Writable,
  options: EncodingOptions & JobControls = {},
): Promise<EncodedStream> {
  return reading(stream, options, (reader: ItemReader): Promise<EncodedStream> => {
    if (typeof output === 'string') {
      return writeOutputs([output], options, async ([partial]: readonly [string]): Promise<EncodeResult> => {
        const result = await writePartial(reader, output, partial, options);
        await settleLevel(partial, result.format, options.codec);
        return result;
      });
    }
    if (typeof output?.write !== 'function')
      throw invalidOption('the output', "a file's path or a Node Writable", output);
    return encodeToWritable(reader, output, options);
  });
}
