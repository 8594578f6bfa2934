import {
  type Colour,
  colourSchema,
  defineOverlay,
  type Point,
  type StageFactory,
  type StreamFormat,
  type VideoFrame,
} from '@wave-mezzanine/core';
import { z } from 'zod';
import { asDisplayed, type DrawShapes, type ShapePainter } from './as-displayed.js';
import { fontSchema, type FrameText, frameTextSchema, positionSchema, shareSchema, textFor } from './option-schemas.js';
import { boxMargin, TEXT_SIZE, typefaceFitter } from './text/caption.js';
import { loadFont } from './text/font.js';

/** Options of a text overlay. */
export interface TextOptions {
  /** What to write. Line breaks start new lines. */
  readonly text: FrameText;
  /** Where the text is anchored, in shares of the frame's width and height. Default: its centre. */
  readonly position?: Point | undefined;
  /** Which part of each line lies at the position. Default: `center`. */
  readonly align?: 'left' | 'center' | 'right' | 'centre' | undefined;
  /** The font size, as a share of the frame's height. Text that would not fit is set smaller. Default: 0.06. */
  readonly size?: number | undefined;
  /** Default: white. */
  readonly colour?: Colour | undefined;
  /** The box behind each line; `transparent` for none. Default: black. */
  readonly background?: Colour | undefined;
  /** A font file. Default: the bundled Cousine. */
  readonly font?: string | undefined;
}

const schema = z.strictObject({
  text: frameTextSchema,
  position: positionSchema.default({ x: 0.5, y: 0.5 }),
  align: z.enum(['left', 'center', 'centre', 'right']).default('center'),
  size: shareSchema.positive().default(TEXT_SIZE),
  colour: colourSchema.default('white'),
  background: colourSchema.default('black'),
  font: fontSchema,
});

const SHARE_LEFT_OF_ANCHOR = { left: 0, center: 0.5, centre: 0.5, right: 1 } as const;
/** As shares of the font size. */
const LINE_HEIGHT = 1.25;
const BASELINE = 0.92;
/** Text that is anchored at an edge moves inward, and does not shrink to less than this share of the frame. */
const LEAST_ROOM = 0.25;

/** The longest that a box can be along one side of the frame, with `before` of its length before the anchor. */
function roomAround(anchor: number, before: number, side: number): number {
  const shares = [before > 0 ? anchor / before : 1, before < 1 ? (1 - anchor) / (1 - before) : 1];
  return side * Math.max(LEAST_ROOM, Math.min(...shares));
}

const clamp = (value: number, low: number, high: number): number => Math.max(low, Math.min(high, Math.round(value)));

/**
 * Any text, fixed or a function of the frame. The lines are centred vertically on the position.
 *
 * @example
 * clip.pipe(text({ text: (frame) => `${frame.number} of ${frame.format.frameCount}`, position: { x: 0.75, y: 0.5 } }));
 */
export const text: StageFactory<TextOptions> = defineOverlay({
  name: 'text',
  options: schema,
  setup: asDisplayed(async (format: StreamFormat, options: z.output<typeof schema>): Promise<DrawShapes> => {
    const { position } = options;
    const margin = boxMargin(format);
    const before = SHARE_LEFT_OF_ANCHOR[options.align];
    const width = roomAround(position.x, before, format.width) - 2 * margin;
    const height = roomAround(position.y, 0.5, format.height);
    const fit = typefaceFitter(await loadFont(options.font), format);
    const asked = Math.max(1, Math.round(options.size * format.height));
    return (painter: ShapePainter, frame: VideoFrame): void => {
      const lines = textFor(options.text, frame).split(/\r?\n/);
      const typeface = fit(lines, Math.min(asked, Math.floor(Math.floor(height / lines.length) / LINE_HEIGHT)), width);
      const step = Math.round(LINE_HEIGHT * typeface.size);
      const block = lines.length * step;
      const top = clamp(position.y * format.height - block / 2, 0, format.height - block);
      lines.forEach((content: string, row: number): void => {
        if (content === '') return;
        const line = typeface.layOut(content);
        const x = clamp(position.x * format.width - before * line.width, 0, format.width - line.width);
        const y = top + row * step;
        painter.fillRect({ x: x - margin, y, width: line.width + 2 * margin, height: step }, options.background);
        line.paint(painter, { x, y: y + BASELINE * typeface.size }, options.colour);
      });
    };
  }),
});
