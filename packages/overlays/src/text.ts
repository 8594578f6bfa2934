import {
  type Colour,
  colourSchema,
  defineOverlay,
  type Draw,
  type Painter,
  type Point,
  type StageFactory,
  type StreamFormat,
  type VideoFrame,
} from '@wave-mezzanine/core';
import { z } from 'zod';
import { fontSchema, type FrameText, frameTextSchema, positionSchema, shareSchema, textFor } from './option-schemas.js';
import { boxMargin, TEXT_SIZE } from './text/caption.js';
import { loadFont } from './text/font.js';
import { Typeface } from './text/typeface.js';

/** Options of a text overlay. */
export interface TextOptions {
  /** What to write. Line breaks start new lines. */
  readonly text: FrameText;
  /** Where the text is anchored, in shares of the frame's width and height. Default: its centre. */
  readonly position?: Point | undefined;
  /** Which part of each line lies at the position. Default: `center`. */
  readonly align?: 'left' | 'center' | 'right' | undefined;
  /** The font size, as a share of the frame's height. Default: 0.06. */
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
  align: z.enum(['left', 'center', 'right']).default('center'),
  size: shareSchema.positive().default(TEXT_SIZE),
  colour: colourSchema.default('white'),
  background: colourSchema.default('black'),
  font: fontSchema,
});

const SHARE_LEFT_OF_ANCHOR = { left: 0, center: 0.5, right: 1 } as const;
/** As shares of the font size. */
const LINE_HEIGHT = 1.25;
const BASELINE = 0.92;

/**
 * Any text, fixed or a function of the frame. The lines are centred vertically on the position.
 *
 * @example
 * clip.pipe(text({ text: (frame) => `${frame.number} of ${frame.format.frameCount}`, position: { x: 0.75, y: 0.5 } }));
 */
export const text: StageFactory<TextOptions> = defineOverlay({
  name: 'text',
  options: schema,
  async setup(format: StreamFormat, options: z.output<typeof schema>): Promise<Draw> {
    const typeface = new Typeface(await loadFont(options.font), Math.max(1, Math.round(options.size * format.height)));
    const height = Math.round(LINE_HEIGHT * typeface.size);
    const margin = boxMargin(format);
    return (painter: Painter, frame: VideoFrame): void => {
      const lines = textFor(options.text, frame).split(/\r?\n/);
      lines.forEach((content: string, row: number): void => {
        if (content === '') return;
        const line = typeface.layOut(content);
        const x = Math.round(options.position.x * format.width - SHARE_LEFT_OF_ANCHOR[options.align] * line.width);
        const y = Math.round(options.position.y * format.height + (row - lines.length / 2) * height);
        painter.fillRect({ x: x - margin, y, width: line.width + 2 * margin, height }, options.background);
        line.paint(painter, { x, y: y + BASELINE * typeface.size }, options.colour);
      });
    };
  },
});
