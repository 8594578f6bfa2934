import type { VideoFrame } from '../stream/video-frame.js';
import { fill, fillChroma } from './fill.js';
import { checkLength, type Grid } from './images.js';
import type { Ink, Palette } from './palette.js';
import { clipRect, type Rect, roundRect } from './rect.js';

/** Where each of `count` cells starts and the last one ends, kept within 0 to `limit`. */
function cellEdges(start: number, length: number, count: number, limit: number): number[] {
  const edges: number[] = [];
  for (let cell = 0; cell <= count; cell++) {
    edges.push(Math.min(limit, Math.max(0, Math.round(start + (cell * length) / count))));
  }
  return edges;
}

/** Stretches a grid over `rect` with hard edges: each pixel takes the cell under its centre. */
export function paintGrid(frame: VideoFrame, palette: Palette, grid: Grid, rect: Rect, on: Ink, off: Ink): void {
  const { columns, rows, cells } = grid;
  checkLength("a grid's cells", cells, columns * rows);
  const { samples, width, height } = frame.planes[0];
  const visible = clipRect(roundRect(rect), frame.format);
  if (!visible) return;
  const xs = cellEdges(rect.x, rect.width, columns, width);
  const ys = cellEdges(rect.y, rect.height, rows, height);

  const differsOnlyInLuma =
    on.alpha === 255 && off.alpha === 255 && on.codes[1] === off.codes[1] && on.codes[2] === off.codes[2];
  if (differsOnlyInLuma) fillChroma(frame, palette, visible, off);
  else fill(frame, palette, visible, off);

  for (let row = 0; row < rows; row++) {
    const [top, bottom] = [ys[row]!, ys[row + 1]!];
    if (top === bottom) continue;
    const line = top * width;
    for (let column = 0; column < columns; column++) {
      const left = xs[column]!;
      const right = xs[column + 1]!;
      const lit = cells[row * columns + column] !== 0;
      if (differsOnlyInLuma) {
        const code = (lit ? on : off).codes[0];
        for (let x = left; x < right; x++) samples[line + x] = code;
      } else if (lit && left < right) {
        fill(frame, palette, { x: left, y: top, width: right - left, height: bottom - top }, on);
      }
    }
    if (!differsOnlyInLuma) continue;
    for (let y = top + 1; y < bottom; y++) {
      samples.copyWithin(y * width + visible.x, line + visible.x, line + visible.x + visible.width);
    }
  }
}
