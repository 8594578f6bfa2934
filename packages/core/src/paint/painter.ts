import type { VideoFrame } from '../stream/video-frame.js';
import { type CanvasDrawing, rasterise } from './canvas.js';
import type { Colour } from './colour.js';
import { fill } from './fill.js';
import { paintGrid } from './grid.js';
import type { Grid, Mask, Sprite } from './images.js';
import { paletteOf } from './palette.js';
import { clipRect, type Point, type Rect, roundRect } from './rect.js';
import { pressStamp } from './stamp.js';
import { maskStamp, spriteStamp } from './stamp-cache.js';

/**
 * Paints on one frame, in place. Colours are sRGB, and are converted to the stream's matrix, range, depth and
 * transfer. Positions are rounded to whole pixels, and what falls outside the frame is left out.
 */
export interface Painter {
  /** Fills the whole frame. */
  fill(colour: Colour): void;
  /** Fills a rectangle. */
  fillRect(rect: Rect, colour: Colour): void;
  /** Stretches a grid over a rectangle, with hard edges. */
  drawGrid(grid: Grid, rect: Rect, on: Colour, off: Colour): void;
  /** Paints a mask. It is converted on first use and remembered, so make a new object to change it. */
  drawMask(mask: Mask, at: Point, colour: Colour): void;
  /** Paints a sprite. It is converted on first use and remembered, so make a new object to change it. */
  drawSprite(sprite: Sprite, at: Point): void;
  /** Draws in a region with the Canvas 2D API. This converts the region on each call: keep it small. */
  drawCanvas(region: Rect, draw: CanvasDrawing): void;
}

const roundPoint = ({ x, y }: Point): Point => roundRect({ x, y, width: 0, height: 0 });

export function createPainter(frame: VideoFrame): Painter {
  const palette = paletteOf(frame.format);
  const painter: Painter = {
    fill(colour: Colour): void {
      painter.fillRect({ x: 0, y: 0, width: frame.format.width, height: frame.format.height }, colour);
    },
    fillRect(rect: Rect, colour: Colour): void {
      const ink = palette.ink(colour);
      const visible = clipRect(roundRect(rect), frame.format);
      if (visible) fill(frame, palette, visible, ink);
    },
    drawGrid(grid: Grid, rect: Rect, on: Colour, off: Colour): void {
      paintGrid(frame, palette, grid, rect, palette.ink(on), palette.ink(off));
    },
    drawMask(mask: Mask, at: Point, colour: Colour): void {
      const corner = roundPoint(at);
      pressStamp(frame, palette, maskStamp(palette, mask, palette.ink(colour), corner), corner);
    },
    drawSprite(sprite: Sprite, at: Point): void {
      const corner = roundPoint(at);
      pressStamp(frame, palette, spriteStamp(palette, sprite, corner), corner);
    },
    drawCanvas(region: Rect, draw: CanvasDrawing): void {
      const rect = roundRect(region);
      if (clipRect(rect, frame.format)) painter.drawSprite(rasterise(rect, draw), rect);
    },
  };
  return painter;
}
