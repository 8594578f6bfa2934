import { z } from 'zod';
import { toMezzanineError } from '../errors.js';
import { createFormat, type FormatOptions, parseAudioTrack, type StreamFormat } from '../format/stream-format.js';
import { invalidOption, parseOptions } from '../options.js';
import { createPainter } from '../paint/painter.js';
import type { ProcessAudio } from '../stage/define-audio-stage.js';
import type { Draw } from '../stage/define-overlay.js';
import type { AudioChunk } from '../stream/audio-chunk.js';
import { type Clip, type ClipReader, createClip } from '../stream/clip.js';
import type { VideoFrame } from '../stream/video-frame.js';

/** The format of a generated clip. */
export interface GeneratorOptions extends FormatOptions {
  /** How many channels the main track has, from 1 to 8, in FFmpeg's order. Default: 2. */
  readonly channels?: number | undefined;
}

/** Fills the frames and chunks of one run. They are asked for one at a time, in order. */
export interface SourceHandler {
  /** Paints a frame, or writes its planes. It arrives black. */
  readonly video?: Draw;
  /** Writes a chunk's samples. It arrives silent. */
  readonly audio?: ProcessAudio;
  /** Called once, however the run ends. */
  readonly dispose?: () => void | Promise<void>;
}

// `generatedFormat` checks the values.
const anything = z.unknown().optional();
const optionNames = z.strictObject({
  resolution: anything,
  sar: anything,
  frameRate: anything,
  duration: anything,
  pixelFormat: anything,
  colour: anything,
  channels: anything,
} satisfies Record<keyof GeneratorOptions, unknown>);

export function generatedFormat(options: GeneratorOptions = {}): StreamFormat {
  const [format, { channels }] = [createFormat(options), options];
  return channels === undefined ? format : { ...format, audioTracks: [parseAudioTrack({ channels })] };
}

async function blamingSource<Result>(place: string, action: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await action();
  } catch (error) {
    throw toMezzanineError(error, 'PLUGIN_FAILED', `source, ${place}`);
  }
}

/**
 * Makes a paced stream from your own pictures and sound. `setup` runs for each subscription.
 *
 * @example
 * const clip = createSource({ resolution: '640x360', duration: 2 }, () => ({
 *   video: (painter, frame) => painter.fill([frame.index * 4, 0, 0]),
 * }));
 */
export function createSource(
  options: GeneratorOptions,
  setup: (format: StreamFormat) => SourceHandler | Promise<SourceHandler> = (): SourceHandler => ({}),
): Clip {
  // A stream of a batch's plan describes a format too, among other things.
  const isPlanned = ['source', 'output'].every((key: string): boolean => Object.hasOwn(options ?? {}, key));
  if (!isPlanned) parseOptions('source', optionNames, options ?? {});
  if (typeof setup !== 'function') throw invalidOption("a source's setup", 'a function', setup);
  return sourceIn(generatedFormat(options), setup);
}

export function sourceIn(
  format: StreamFormat,
  setup: (format: StreamFormat) => SourceHandler | Promise<SourceHandler>,
): Clip {
  return createClip(format, async (): Promise<ClipReader> => {
    const handler = await blamingSource('in setup', (): SourceHandler | Promise<SourceHandler> => setup(format));
    return {
      readFrame(frame: VideoFrame): Promise<void> {
        const painter = createPainter(frame);
        painter.fill('black');
        return blamingSource(`at frame ${frame.number}`, async (): Promise<void> => handler.video?.(painter, frame));
      },
      readAudio: (chunk: AudioChunk): Promise<void> =>
        blamingSource(`at frame ${chunk.index + 1}`, async (): Promise<void> =>
          handler.audio?.(chunk.tracks[0]!, chunk),
        ),
      close: (): Promise<void> => blamingSource('in dispose', async (): Promise<void> => handler.dispose?.()),
    };
  });
}
