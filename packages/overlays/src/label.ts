import { defineOverlay, type StageContext, type StageFactory, type StreamFormat } from '@wave-mezzanine/core';
import { z } from 'zod';
import { asDisplayed, type DrawShapes, type ShapePainter } from './as-displayed.js';
import { requireInside } from './fit.js';
import { flashRect } from './formats/layout.js';
import { labelSchema } from './formats/qr-payload.js';
import { fontSchema } from './option-schemas.js';
import { boxMargin, fittedTypeface, waveTextSize } from './text/caption.js';

/** Options of the label. */
export interface LabelOptions {
  /** One line of up to 64 characters. Default: `mezz`. */
  readonly label?: string | undefined;
  /** A font file. Default: the bundled Cousine. */
  readonly font?: string | undefined;
}

const schema = z.strictObject({ label: labelSchema, font: fontSchema });

/** The height of Cousine's capitals, as a share of its size. */
const CAP_HEIGHT = 0.66;

/**
 * The stream's name, at the top left. A long one is set smaller, so that it ends before the flash.
 *
 * @example
 * clip.pipe(label({ label: 'L1' }));
 */
export const label: StageFactory<LabelOptions> = defineOverlay({
  name: 'label',
  options: schema,
  setup: asDisplayed(
    async (format: StreamFormat, options: z.output<typeof schema>, context: StageContext): Promise<DrawShapes> => {
      const margin = boxMargin(format);
      // The text starts at a tenth of the width that it leaves free, so its box ends at 0.1 W + 0.9 width + margin.
      const room = Math.min((flashRect(format).x - 2 * margin - format.width / 10) / 0.9, format.width - 10 * margin);
      const typeface = await fittedTypeface(options.font, options.label, room, format);
      const missing = typeface.missingFrom(options.label);
      if (missing.length > 0) {
        context.notify(
          `the font cannot draw ${missing.join(' ')}; give a font that can. The QR code holds the label whole.`,
          'GLYPHS_MISSING',
        );
      }

      const line = typeface.layOut(options.label);
      const pen = {
        x: Math.floor((format.width - line.width) / 10),
        y: 4 * Math.round(CAP_HEIGHT * waveTextSize(format)),
      };
      // Round letters overshoot the capitals a little, and the margin takes that.
      const ascent = Math.max(Math.round(CAP_HEIGHT * typeface.size), line.ascent - Math.floor(margin / 2));
      const descent = line.descent > margin / 2 ? line.descent : 0;
      const box = {
        x: pen.x - margin,
        y: pen.y - ascent - margin,
        width: line.width + 2 * margin,
        height: ascent + descent + 2 * margin,
      };
      requireInside(box, format);
      return (painter: ShapePainter): void => {
        painter.fillRect(box, 'black');
        line.paint(painter, pen, 'white');
      };
    },
  ),
});
