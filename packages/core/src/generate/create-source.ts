import { z } from 'zod';
import { toMezzanineError } from '../errors.js';
import { createFormat, type FormatOptions, type StreamFormat } from '../format/stream-format.js';
import { invalidOption, parseOptions } from '../options.js';
import { createPainter } from '../paint/painter.js';
import type { ProcessAudio } from '../stage/define-audio-stage.js';
import type { Draw } from '../stage/define-overlay.js';
import type { AudioChunk } from '../stream/audio-chunk.js';
import { type Clip, type ClipReader, createClip } from '../stream/clip.js';
import type { VideoFrame } from '../stream/video-frame.js';

/** Fills the frames and chunks of one run. They are asked for one at a time, in order. */
export interface SourceHandler {
  /** Paints a frame, or writes its planes. It arrives black. */
  readonly video?: Draw;
  /** Writes a chunk's samples. It arrives silent. */
  readonly audio?: ProcessAudio;
  /** Called once, however the run ends. */
  readonly dispose?: () => void | Promise<void>;
}

// `createFormat` checks the values.
const anything = z.unknown().optional();
const optionNames = z.strictObject({
  resolution: anything,
  frameRate: anything,
  duration: anything,
  pixelFormat: anything,
  colour: anything,
} satisfies Record<keyof FormatOptions, unknown>);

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
  options: FormatOptions,
  setup: (format: StreamFormat) => SourceHandler | Promise<SourceHandler> = (): SourceHandler => ({}),
): Clip {
  parseOptions('source', optionNames, options ?? {});
  if (typeof setup !== 'function') throw invalidOption("a source's setup", 'a function', setup);
  return sourceIn(createFormat(options), setup);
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
