import {
  defineOverlay,
  type StageFactory,
  type StreamFormat,
  syncEventAt,
  type SyncOptions,
  syncSchedule,
  syncSchema,
  type VideoFrame,
} from '@wave-mezzanine/core';
import type { z } from 'zod';
import { asDisplayed, type DrawShapes, type ShapePainter } from './as-displayed.js';
import { requireInside } from './fit.js';
import { flashRect } from './formats/layout.js';

/**
 * A square at the top right that turns white for three frames with each of `syncBeeps`.
 *
 * @example
 * clip.pipe(syncFlash({ windowLength: 6 }), syncBeeps({ windowLength: 6 }));
 */
export const syncFlash: StageFactory<SyncOptions> = defineOverlay({
  name: 'sync-flash',
  options: syncSchema,
  setup: asDisplayed((format: StreamFormat, { windowLength }: z.output<typeof syncSchema>): DrawShapes => {
    const rect = flashRect(format);
    requireInside(rect, format);
    const events = syncSchedule(format, windowLength);
    return (painter: ShapePainter, frame: VideoFrame): void =>
      painter.fillRect(rect, syncEventAt(events, frame.index) ? 'white' : 'black');
  }),
});
