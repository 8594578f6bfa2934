import { defineOverlay, type StageFactory, type StreamFormat, type VideoFrame } from '@wave-mezzanine/core';
import { z } from 'zod';
import { asDisplayed, type DrawShapes, type ShapePainter } from './as-displayed.js';
import { requireInside } from './fit.js';
import { paddingSchema, timecodeText } from './formats/qr-payload.js';
import { fontSchema } from './option-schemas.js';
import { boxMargin, fittedTypeface, waveTextSize } from './text/caption.js';

/** Options of the timecode. */
export interface TimecodeOptions {
  /** The least number of digits in the frame number. Default: 7. */
  readonly frameNumberPadding?: number | undefined;
  /** A font file. Default: the bundled Cousine. */
  readonly font?: string | undefined;
}

const schema = z.strictObject({ frameNumberPadding: paddingSchema, font: fontSchema });

/** From the top of Cousine's digits to the tail of its semicolon, and to its baseline, as shares of its size. */
const LINE_HEIGHT = 0.877;
const BASELINE = 0.68;

/**
 * `HH:MM:SS.mmm;NNNNNNN;rate`, centred near the bottom, in a box that never moves.
 *
 * @example
 * clip.pipe(timecode());
 */
export const timecode: StageFactory<TimecodeOptions> = defineOverlay({
  name: 'timecode',
  options: schema,
  setup: asDisplayed(
    async (format: StreamFormat, { frameNumberPadding, font }: z.output<typeof schema>): Promise<DrawShapes> => {
      // WAVE's released content has this blank before the time.
      const textOf = (number: number): string => ` ${timecodeText(number, format.frameRate, frameNumberPadding)}`;
      const longest = textOf(format.frameCount);
      const margin = boxMargin(format);
      const typeface = await fittedTypeface(font, longest, format.width - 4 * margin, format);

      const width = typeface.measure(longest);
      const height = Math.round(LINE_HEIGHT * typeface.size);
      const [x, y] = [
        Math.floor((format.width - width) / 2),
        format.height - 4 * Math.round(LINE_HEIGHT * waveTextSize(format)),
      ];
      const box = { x: x - margin, y: y - margin, width: width + 2 * margin, height: height + 2 * margin };
      const pen = { x, y: y + Math.round(BASELINE * typeface.size) };
      requireInside(box, format);
      return (painter: ShapePainter, frame: VideoFrame): void => {
        painter.fillRect(box, 'black');
        typeface.layOut(textOf(frame.number)).paint(painter, pen, 'white');
      };
    },
  ),
});
