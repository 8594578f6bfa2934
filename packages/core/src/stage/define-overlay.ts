import { createPainter, type Painter } from '../paint/painter.js';
import { isVideoFrame, type MediaItem } from '../stream/media-item.js';
import type { VideoFrame } from '../stream/video-frame.js';
import type { Worker } from './run-stage.js';
import {
  after,
  defineStage,
  type NoOptions,
  type OptionsOf,
  type OptionsSchema,
  type StageDefinition,
  type StageFactory,
} from './stage.js';

/** Paints one frame. It should depend on the frame alone, so that any frame can be drawn by itself. */
export type Draw = (painter: Painter, frame: VideoFrame) => void | Promise<void>;

/** What an overlay's `setup` returns where it has something to release. */
export interface OverlayHandler {
  /** Paints one frame. */
  readonly draw: Draw;
  /** Called once, however the run ends. */
  readonly dispose?: () => void | Promise<void>;
}

/**
 * Makes a stage that paints on every frame.
 *
 * @example
 * const dot = defineOverlay({
 *   name: 'dot',
 *   options: z.object({ colour: z.string().default('lime') }),
 *   setup: (format, { colour }) => (painter, frame) =>
 *     painter.fillRect({ x: frame.index % format.width, y: 0, width: 8, height: 8 }, colour),
 * });
 */
export function defineOverlay<Schema extends OptionsSchema = NoOptions>(
  definition: StageDefinition<Schema, Draw | OverlayHandler>,
): StageFactory<OptionsOf<Schema, 'input'>> {
  return defineStage(definition, (handler: Draw | OverlayHandler | undefined): Worker => {
    const overlay = typeof handler === 'function' ? { draw: handler } : handler;
    if (typeof overlay?.draw !== 'function') throw new Error('setup must return a function, or { draw, dispose }.');
    return {
      writes: 'video',
      work: (item: MediaItem): MediaItem | Promise<MediaItem> =>
        isVideoFrame(item) ? after(overlay.draw(createPainter(item), item), item) : item,
      dispose: overlay.dispose?.bind(overlay),
    };
  });
}
