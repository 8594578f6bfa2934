import {
  type CanvasContext,
  type Colour,
  defineOverlay,
  type Draw,
  type Painter,
  type Point,
  rasterise,
  type Rect,
  type Sprite,
  type StageFactory,
  type StreamFormat,
  z,
} from '@wave-mezzanine/core';
import { loadFont } from '@wave-mezzanine/overlays';
import type { Rectangle } from '../format/packing.js';
import { eyesIn, packingOf, type StereoMode, stereoSchema } from '../stereo.js';

/** Options of the graticule. */
export interface GraticuleOptions {
  /** Degrees from one line to the next. It must divide 90. Default: 15. */
  readonly step?: number | undefined;
  /** The colour of the lines. Default: white. */
  readonly colour?: Colour | undefined;
  /** Where the eyes' views are, each of which gets a graticule. Default: `mono`. */
  readonly stereo?: StereoMode | undefined;
}

const schema = z.strictObject({
  step: z
    .int()
    .positive()
    .refine((step: number): boolean => 90 % step === 0, 'expected a number that divides 90')
    .default(15),
  colour: z.custom<Colour>().default('white'),
  stereo: stereoSchema.default('mono'),
});

/** From the picture's left edge. North is straight ahead, and east is to the right. */
const COMPASS = ['S', 'SW', 'W', 'NW', 'N', 'NE', 'E', 'SE', 'S'];
const [LINE_DEGREES, SIGN_DEGREES] = [0.2, 6];

/** The part of a rectangle, given from the view's corner, that lies in the view. */
function inView({ x, y, width, height }: Rect, view: Rectangle): Rect {
  const [left, right] = [Math.max(0, Math.round(x)), Math.min(view.width, Math.round(x + width))];
  return { x: view.left + left, y: view.top + Math.round(y), width: right - left, height };
}

function linesOf(view: Rectangle, step: number): Rect[] {
  const lines: Rect[] = [];
  const thickness = (perDegree: number, angle: number): number =>
    Math.max(1, Math.round(LINE_DEGREES * perDegree)) * (angle % 90 === 0 ? 2 : 1);
  for (let angle = 0; angle <= 360; angle += step) {
    const [width, height] = [thickness(view.width / 360, angle), thickness(view.height / 180, angle)];
    lines.push({ x: (angle * view.width) / 360 - width / 2, y: 0, width, height: view.height });
    if (angle > 0 && angle < 180)
      lines.push({ x: 0, y: (angle * view.height) / 180 - height / 2, width: view.width, height });
  }
  return lines.map((line: Rect): Rect => inView(line, view)).filter(({ width }: Rect): boolean => width > 0);
}

function signsOf(view: Rectangle, font: string): { sprite: Sprite; at: Point }[] {
  const width = Math.max(2, (1.5 * SIGN_DEGREES * view.width) / 360);
  const height = Math.max(1, (SIGN_DEGREES * view.height) / 180);
  return COMPASS.map((name: string, index: number): { sprite: Sprite; at: Point } => {
    const centre = (index * view.width) / 8;
    const at = inView({ x: centre - width / 2, y: (view.height - height) / 2, width, height }, view);
    const sprite = rasterise(at, (context: CanvasContext): void => {
      context.fillRect(0, 0, at.width, at.height);
      context.translate(view.left + centre - at.x, 0.83 * height);
      context.scale(width / 150, height / 100);
      Object.assign(context, { font: `100px "${font}"`, fillStyle: 'yellow', textAlign: 'center' });
      context.fillText(name, 0, 0);
    });
    return { sprite, at };
  });
}

/**
 * Lines of azimuth and elevation on an equirectangular picture, and the compass directions along its horizon.
 *
 * @example
 * clip.pipe(graticule({ step: 30 }));
 */
export const graticule: StageFactory<GraticuleOptions> = defineOverlay({
  name: 'graticule',
  options: schema,
  async setup(format: StreamFormat, { step, colour, stereo }: z.output<typeof schema>): Promise<Draw> {
    const [font, views] = [await loadFont(), eyesIn(format, packingOf(stereo))];
    const lines = views.flatMap((view: Rectangle): Rect[] => linesOf(view, step));
    const signs = views.flatMap((view: Rectangle): ReturnType<typeof signsOf> => signsOf(view, font));
    return (painter: Painter): void => {
      for (const line of lines) painter.fillRect(line, colour);
      for (const { sprite, at } of signs) painter.drawSprite(sprite, at);
    };
  },
});
