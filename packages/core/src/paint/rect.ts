import type { Size } from '../format/resolution.js';
import { invalidOption } from '../options.js';

/** A place in the frame, in pixels from the top left. */
export interface Point {
  /** Pixels from the left. */
  readonly x: number;
  /** Pixels from the top. */
  readonly y: number;
}

/** A rectangle, given by its top left corner and its size. */
export interface Rect extends Point, Size {}

/** Rounds each edge, so that rectangles which touch still touch. */
export function roundRect(rect: Rect): Rect {
  if (!Number.isFinite(rect.x + rect.y + rect.width + rect.height)) {
    const { x, y, width, height } = rect;
    throw invalidOption('x, y, width and height', 'finite numbers', `${x}, ${y}, ${width}, ${height}`);
  }
  const [x, y] = [Math.round(rect.x), Math.round(rect.y)];
  return { x, y, width: Math.round(rect.x + rect.width) - x, height: Math.round(rect.y + rect.height) - y };
}

/** The part of `rect` that lies in the frame, if any does. */
export function clipRect(rect: Rect, frame: Size): Rect | undefined {
  const [x, y] = [Math.max(0, rect.x), Math.max(0, rect.y)];
  const width = Math.min(frame.width, rect.x + rect.width) - x;
  const height = Math.min(frame.height, rect.y + rect.height) - y;
  return width > 0 && height > 0 ? { x, y, width, height } : undefined;
}
