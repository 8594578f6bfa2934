import {
  displayedSize,
  type Colour,
  type Draw,
  type Grid,
  type Mask,
  type Painter,
  type Point,
  type Rect,
  type StageContext,
  type StreamFormat,
  type VideoFrame,
} from '@wave-mezzanine/core';

/** What the overlays that are laid out as displayed paint with. */
export type ShapePainter = Pick<Painter, 'fillRect' | 'drawGrid' | 'drawMask'>;
export type DrawShapes = (painter: ShapePainter, frame: VideoFrame) => void;

/** Each new pixel is the mean of the part of the row that it covers. */
function stretched({ width, height, coverage }: Mask, factor: number): Mask {
  const newWidth = Math.ceil(width * factor);
  const sums = new Float32Array(newWidth * height);
  for (let x = 0; x < width; x++) {
    const [from, to] = [x * factor, (x + 1) * factor];
    for (let column = Math.floor(from); column < to; column++) {
      const share = Math.min(to, column + 1) - Math.max(from, column);
      for (let y = 0; y < height; y++) sums[y * newWidth + column]! += share * coverage[y * width + x]!;
    }
  }
  return { width: newWidth, height, coverage: Uint8Array.from(sums, Math.round) };
}

/**
 * Lets an overlay lay itself out in square pixels where the stream's are not, so that its squares are displayed
 * square. `setup` gets the displayed size, and what it paints is squeezed into the coded one.
 */
export function asDisplayed<Options>(
  setup: (format: StreamFormat, options: Options, context: StageContext) => DrawShapes | Promise<DrawShapes>,
): (format: StreamFormat, options: Options, context: StageContext) => Promise<Draw> {
  return async (format: StreamFormat, options: Options, context: StageContext): Promise<Draw> => {
    if (!format.sar) return setup(format, options, context);
    const displayed = displayedSize(format);
    const draw = await setup({ ...format, ...displayed }, options, context);
    const factor = format.width / displayed.width;
    const coded = (rect: Rect): Rect => ({ ...rect, x: rect.x * factor, width: rect.width * factor });
    const masks = new WeakMap<Mask, Mask>();
    return (painter: Painter, frame: VideoFrame): void =>
      draw(
        {
          fillRect: (rect: Rect, colour: Colour): void => painter.fillRect(coded(rect), colour),
          drawGrid: (grid: Grid, rect: Rect, on: Colour, off: Colour): void =>
            painter.drawGrid(grid, coded(rect), on, off),
          drawMask(mask: Mask, { x, y }: Point, colour: Colour): void {
            if (!masks.has(mask)) masks.set(mask, stretched(mask, factor));
            painter.drawMask(masks.get(mask)!, { x: x * factor, y }, colour);
          },
        },
        frame,
      );
  };
}
