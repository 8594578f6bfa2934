import { basename } from 'node:path';
import type { Readable } from 'node:stream';
import {
  type ItemReader,
  type JobControls,
  MezzanineError,
  recycle,
  type StreamFormat,
  throwIfAborted,
} from '@wave-mezzanine/core';
import { commandLine, locateTool, refuseInputs, ToolProcess } from '@wave-mezzanine/media';
import { encoderArguments } from './encoder-command.js';
import { EncoderInput } from './encoder-input.js';
import { type EncodingOptions, settingsFor } from './encoder-settings.js';

/** What `encode` wrote, wherever it went. */
export interface EncodedStream {
  /** Its format, with the frames really written and the pixel format really encoded. */
  readonly format: StreamFormat;
  /** The adapter's name, such as `H.264`. */
  readonly codec: string;
  /** The encoder's command. It reads its standard input, and writes a partial file or its standard output. */
  readonly command: string;
}

/** Where an encoder's bytes go. */
export interface Destination {
  /** The file that they will become, if any. */
  readonly path?: string;
  /** FFmpeg's name for its output, and the folder that it runs in. */
  readonly url: string;
  readonly cwd?: string;
  /** Starts to read FFmpeg's standard output, where that is the output. */
  readonly receive?: (bytes: Readable, format: StreamFormat) => void;
}

interface Encoder {
  readonly tool: ToolProcess;
  readonly input: EncoderInput;
  readonly result: EncodedStream;
  /** Resolves when it is gone: to its failure, if it had one. */
  readonly ended: Promise<MezzanineError | undefined>;
}

/** FFmpeg gives the cause first, and then many lines about what else failed because of it. */
function withReason(failure: MezzanineError, encoder: string, reason: string | undefined): MezzanineError {
  if (failure.code !== 'FFMPEG_FAILED' || failure.cause !== undefined || reason === undefined) return failure;
  const log = failure.log.includes(reason) ? failure.log : [reason, ...failure.log];
  const words = reason.replace(/^(\[[^\]]+\] )+/, '').replace(/\.$/, '');
  return new MezzanineError('FFMPEG_FAILED', `${failure.message} It could not encode with ${encoder}: ${words}.`, {
    log,
  });
}

async function startEncoder(
  format: StreamFormat,
  { path, url, cwd, receive }: Destination,
  options: EncodingOptions & JobControls,
): Promise<Encoder> {
  const settings = await settingsFor(format, path, options);
  const program = locateTool('ffmpeg').path;
  const args = encoderArguments(format, settings, url);
  let reason: string | undefined;
  const tool = new ToolProcess(program, args, {
    stdin: 'pipe',
    stdout: receive && 'pipe',
    cwd,
    signal: options.signal,
    onLog: (line: string): void => void (reason ??= /^$|\[(info|warn(ing)?)\]/.test(line) ? undefined : line),
  });
  receive?.(tool.child.stdout!, format);
  return {
    tool,
    input: new EncoderInput(tool.child.stdin!, format, options.onNotice),
    result: {
      format: { ...format, pixelFormat: settings.pixelFormat },
      codec: settings.adapter.name,
      command: commandLine([basename(program), ...args]),
    },
    ended: tool.ended.then(
      (failure: MezzanineError | undefined): MezzanineError | undefined =>
        failure && withReason(failure, settings.adapter.encoder, reason),
    ),
  };
}

/** Sends all of a reader's items through an encoder, which starts with the first of them. */
export async function runEncoder(
  reader: ItemReader,
  destination: Destination,
  options: EncodingOptions & JobControls,
): Promise<EncodedStream> {
  let encoder: Encoder | undefined;
  let filesChecked = 0;
  // A write can wait for seconds on a slow encoder, and a failure elsewhere must not wait with it.
  reader.onFailure = (): void => encoder?.tool.kill();
  let allRead = false;
  const died = (failure: MezzanineError | undefined): void => {
    if (!allRead)
      reader.fail(failure ?? new MezzanineError('FFMPEG_FAILED', 'The encoder ended before the stream did.'));
  };
  try {
    for (let item = await reader.read(); item; item = await reader.read()) {
      if (reader.files.size > filesChecked && destination.path !== undefined) {
        filesChecked = reader.files.size;
        await refuseInputs([destination.path], [...reader.files]);
      }
      if (!encoder) void (encoder = await startEncoder(item.format, destination, options)).ended.then(died);
      await encoder.input.write(item);
      recycle(item);
      if (item.kind === 'audio') continue;
      options.onProgress?.({ frames: encoder.input.frames, totalFrames: item.format.frameCount });
    }
    if (!encoder?.input.frames) throw new MezzanineError('INVALID_STREAM', 'The stream ended without a frame.');
    allRead = true;
    await encoder.input.end();
    const failure = await encoder.ended;
    if (failure) throw failure;
  } catch (error) {
    // Other branches of a shared source need not wait for this encoder's exit.
    reader.close();
    encoder?.tool.kill();
    await encoder?.ended;
    throwIfAborted(options.signal);
    throw error;
  }
  const { input, result } = encoder;
  return { ...result, format: { ...result.format, frameCount: input.frames } };
}
