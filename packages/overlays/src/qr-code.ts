import {
  defineOverlay,
  type Point,
  type StageContext,
  type StageFactory,
  type StreamFormat,
  timeOfFrame,
  type VideoFrame,
} from '@wave-mezzanine/core';
import { z } from 'zod';
import { asDisplayed, type DrawShapes, type ShapePainter } from './as-displayed.js';
import { requireInside } from './fit.js';
import { qrBackingRect, qrCellRect, type QrGrid, waveQrGrid } from './formats/layout.js';
import { FRAME_NUMBER_DIGITS, labelSchema, paddingSchema, qrPayload } from './formats/qr-payload.js';
import { qrBytes, qrGridSide, qrSymbol, qrVersionFor } from './formats/qr-symbol.js';
import {
  type FrameInfo,
  type FrameText,
  frameTextSchema,
  positionSchema,
  shareSchema,
  textFor,
} from './option-schemas.js';

/** Options of the QR code. */
export interface QrCodeOptions {
  /** The first field of WAVE's payload. Default: `mezz`. */
  readonly label?: string | undefined;
  /** The least number of digits in the payload's frame number. Default: 7. */
  readonly frameNumberPadding?: number | undefined;
  /** How many cells of a 2×2 grid the code moves among. Default: 4. */
  readonly positions?: 1 | 2 | 4 | undefined;
  /** Replaces WAVE's payload. A function is also called for every frame in advance, to find the longest. */
  readonly payload?: FrameText | undefined;
  /** The side of one code with its quiet zone, as a share of the frame's height. Default: 0.25. */
  readonly size?: number | undefined;
  /** The top left of the grid, in shares of the frame's width and height. Default: (0.1, 0.25). */
  readonly position?: Point | undefined;
}

const schema = z.strictObject({
  label: labelSchema,
  frameNumberPadding: paddingSchema,
  positions: z.literal([1, 2, 4]).default(4),
  payload: frameTextSchema.optional(),
  size: shareSchema.positive().optional(),
  position: positionSchema.optional(),
});
type Options = z.output<typeof schema>;

/** What WAVE's smallest frame has, and the least at which every code was read. */
const READABLE_MODULE_PIXELS = 1.65;

function gridFor(format: StreamFormat, { positions, size, position }: Options): QrGrid {
  return {
    ...waveQrGrid(format, positions),
    ...(size !== undefined && { cell: Math.round(size * format.height) }),
    ...(position && { x: Math.round(position.x * format.width), y: Math.round(position.y * format.height) }),
  };
}

function longestPayload(format: StreamFormat, payload: FrameText, firstCandidate: number): string {
  let longest = '';
  for (let index = firstCandidate; index < format.frameCount; index++) {
    const text = textFor(payload, {
      format,
      index,
      number: index + 1,
      time: timeOfFrame(index, format.frameRate).valueOf(),
    });
    if (qrBytes(text).length > qrBytes(longest).length) longest = text;
  }
  return longest;
}

/**
 * A QR code that says `label;HH:MM:SS.mmm;NNNNNNN;rate`, white on a black square, in a new cell on each frame.
 *
 * @example
 * clip.pipe(qrCode({ label: 'L1' }));
 */
export const qrCode: StageFactory<QrCodeOptions> = defineOverlay({
  name: 'qr-code',
  options: schema,
  setup: asDisplayed((format: StreamFormat, options: Options, context: StageContext): DrawShapes => {
    const payload =
      options.payload ??
      ((frame: FrameInfo): string =>
        qrPayload(options.label, frame.number, format.frameRate, options.frameNumberPadding));
    const version = qrVersionFor(
      longestPayload(format, payload, typeof options.payload === 'function' ? 0 : format.frameCount - 1),
    );
    const grid = gridFor(format, options);
    const backing = qrBackingRect(grid);
    const margin = grid.x - backing.x;
    requireInside({ x: grid.x, y: grid.y, width: backing.width - margin, height: backing.height - margin }, format);

    const modulePixels =
      (grid.cell / qrGridSide(version)) * Math.min(1, format.sar ? format.sar.denominator / format.sar.numerator : 1);
    if (modulePixels < READABLE_MODULE_PIXELS) {
      context.notify(
        `its modules are ${modulePixels.toFixed(2)} pixels wide, which may be too small to read. Use a taller frame or a shorter label.`,
        'QR_TOO_SMALL',
      );
    }
    if (options.payload === undefined && options.frameNumberPadding !== FRAME_NUMBER_DIGITS) {
      context.notify(
        `WAVE's observation framework reads only frame numbers padded to ${FRAME_NUMBER_DIGITS} digits.`,
        'PADDING_NOT_STANDARD',
      );
    }
    return (painter: ShapePainter, frame: VideoFrame): void => {
      painter.fillRect(backing, 'black');
      painter.drawGrid(qrSymbol(textFor(payload, frame), version), qrCellRect(grid, frame.number), 'white', 'black');
    };
  }),
});
