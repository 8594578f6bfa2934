import {
  defineOverlay,
  type Draw,
  type Painter,
  rateThousandths,
  type StageContext,
  type StageFactory,
  type StreamFormat,
  type VideoFrame,
} from '@wave-mezzanine/core';
import { encodeBitPattern } from './formats/bit-pattern-code.js';
import { BIT_PATTERN_COLUMNS, BIT_PATTERN_ROWS, bitPatternRect } from './formats/layout.js';

const READABLE_CELL_PIXELS = 2;

/**
 * A strip of black and white cells at the top left, which holds the frame's number and the stream's format.
 *
 * @example
 * clip.pipe(bitPattern());
 */
export const bitPattern: StageFactory<Record<string, never>> = defineOverlay({
  name: 'bit-pattern',
  setup(format: StreamFormat, _options: unknown, context: StageContext): Draw {
    const rect = bitPatternRect(format);
    if (Math.min(rect.width / BIT_PATTERN_COLUMNS, rect.height / BIT_PATTERN_ROWS) < READABLE_CELL_PIXELS) {
      context.notify(
        'its cells are under 2 pixels, which may be too small to read. Use at least 480x270.',
        'BIT_PATTERN_TOO_SMALL',
      );
    }
    const { width, height, frameCount } = format;
    const fields = { width, height, frameCount, rateThousandths: rateThousandths(format.frameRate) };
    return (painter: Painter, { number }: VideoFrame): void =>
      painter.drawGrid(encodeBitPattern({ ...fields, number }), rect, 'white', 'black');
  },
});
