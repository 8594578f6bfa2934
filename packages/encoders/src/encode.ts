import { basename, dirname } from 'node:path';
import {
  isHdr,
  type JobControls,
  type MediaItem,
  MezzanineError,
  originOf,
  parseOptions,
  readItems,
  type StreamFormat,
  throwIfAborted,
} from '@wave-mezzanine/core';
import { commandLine, locateTool, refuseInputs, ToolProcess, writeOutputs } from '@wave-mezzanine/media';
import { type Observable, tap } from 'rxjs';
import type { Profile } from './adapter.js';
import { avcEncoder } from './avc.js';
import { acceptedPixelFormat, chooseEncoder, type Codec, encodingSchema } from './choose-encoder.js';
import { correctColourBox } from './colour-box.js';
import { containerFor, encoderArguments, type EncoderSettings } from './encoder-command.js';
import { EncoderInput } from './encoder-input.js';

/** How a stream is compressed. */
export interface EncodingOptions {
  /** Default: `auto`. */
  readonly codec?: Codec | undefined;
  /** Default: `fast`. */
  readonly profile?: Profile | undefined;
}

/** What `encode` wrote. */
export interface EncodeResult {
  /** The file. */
  readonly path: string;
  /** Its format, with the frames really written and the pixel format really encoded. */
  readonly format: StreamFormat;
  /** The adapter's name, such as `H.264`. */
  readonly codec: string;
  /** The encoder's command. It reads its standard input, and writes a partial file in the output's folder. */
  readonly command: string;
}

/** Sound this much shorter than the picture is worth a notice. */
const NOTICEABLE_SILENCE_SECONDS = 0.1;

async function settingsFor(
  format: StreamFormat,
  path: string,
  options: EncodingOptions & JobControls,
): Promise<EncoderSettings> {
  const { codec, profile } = parseOptions('encode', encodingSchema, options);
  const adapter = chooseEncoder(codec, format.colour);
  const pixelFormat = await acceptedPixelFormat(adapter, format.pixelFormat);
  if (pixelFormat !== format.pixelFormat) {
    options.onNotice?.({
      code: 'PIXEL_FORMAT_CONVERTED',
      message: `${adapter.encoder} does not take ${format.pixelFormat}, so it gets ${pixelFormat}.`,
    });
  }
  if (adapter === avcEncoder && isHdr(format.colour) && (format.colour.masteringDisplay ?? format.colour.maxCll)) {
    options.onNotice?.({
      code: 'HDR_METADATA_DROPPED',
      message: 'The H.264 stream does not carry the mastering display or the content light levels.',
    });
  }
  return { adapter, profile, pixelFormat, container: adapter.container ?? containerFor(path) };
}

/** Encodes into `partial`, which the caller will rename to `path`. */
export async function encodePartial(
  stream: Observable<MediaItem>,
  path: string,
  partial: string,
  options: EncodingOptions & JobControls,
): Promise<EncodeResult> {
  const { signal, onNotice, onProgress } = options;
  const encoderDied = new AbortController();
  const stop = AbortSignal.any([encoderDied.signal, ...(signal ? [signal] : [])]);
  let job: { tool: ToolProcess; input: EncoderInput; result: EncodeResult } | undefined;

  const start = async (format: StreamFormat): Promise<NonNullable<typeof job>> => {
    const settings = await settingsFor(format, path, options);
    const program = locateTool('ffmpeg').path;
    const args = encoderArguments(format, settings, `file:${basename(partial)}`);
    const tool = new ToolProcess(program, args, { stdin: 'pipe', cwd: dirname(partial), signal });
    void tool.ended.then((): void => encoderDied.abort());
    const command = commandLine([basename(program), ...args]);
    const result = {
      path,
      format: { ...format, pixelFormat: settings.pixelFormat },
      codec: settings.adapter.name,
      command,
    };
    return { tool, input: new EncoderInput(tool.child.stdin!, format), result };
  };

  // A write can wait for seconds on a slow encoder, and a failure upstream must not wait with it.
  let failedUpstream = false;
  const killEncoder = (): void => {
    failedUpstream = true;
    job?.tool.kill();
  };
  let checkedFile: string | undefined;
  try {
    for await (const item of readItems(stream.pipe(tap({ error: killEncoder })), { signal: stop, onNotice }, true)) {
      const file = originOf(item)?.flow.file;
      if (file !== undefined && file !== checkedFile) await refuseInputs([path], [(checkedFile = file)]);
      job ??= await start(item.format);
      await job.input.write(item);
      if (item.kind === 'video') onProgress?.({ frames: job.input.frames, totalFrames: item.format.frameCount });
    }
    if (!job?.input.frames) throw new MezzanineError('INVALID_STREAM', 'The stream ended without a frame.');
    await job.input.end();
  } catch (error) {
    const diedFirst = encoderDied.signal.aborted && !failedUpstream;
    job?.tool.kill();
    const failure = await job?.tool.ended;
    throwIfAborted(signal);
    throw diedFirst
      ? (failure ?? new MezzanineError('FFMPEG_FAILED', 'The encoder ended before the stream did.'))
      : error;
  }
  await job.tool.succeeded();

  const { input, result } = job;
  await correctColourBox(partial, result.format.colour);
  const silence = input.paddedSamples / result.format.sampleRate;
  if (silence > NOTICEABLE_SILENCE_SECONDS) {
    onNotice?.({
      code: 'AUDIO_PADDED',
      message: `The stream lacked ${silence.toFixed(1)} s of sound, so silence stands in for it.`,
    });
  }
  return { ...result, format: { ...result.format, frameCount: input.frames } };
}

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
  options: EncodingOptions & JobControls = {},
): Promise<EncodeResult> {
  return writeOutputs([path], options, ([partial]: readonly [string]): Promise<EncodeResult> =>
    encodePartial(stream, path, partial, options),
  );
}
