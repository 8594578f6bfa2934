import { type Perspective, project } from './perspective.js';
import type { Tile } from './view.js';

/**
 * Where a recording's flash square can be, in cells of the QR grid. Its place across depends on the content's shape,
 * which a recording does not tell: this runs from portrait to 21:9. The square is four steps wide.
 */
export const STRIP = { left: 1.25, top: -0.975, step: 0.125, columns: 60, rows: 11 } as const;

/** The part of a recorded screen that the flash is in, with the perspective taken out. */
export interface FlashStrip {
  /** Row after row. */
  readonly levels: Uint8Array;
  /** Between the black and the white of the QR code, which share the flash's exposure. */
  readonly contrast: number;
}

export function sampleStrip(tile: Tile, framing: Perspective): Uint8Array {
  const { left, top, step, columns, rows } = STRIP;
  const levels = new Uint8Array(columns * rows);
  for (let index = 0; index < levels.length; index++) {
    const { x, y } = project(framing, left + (index % columns) * step, top + Math.floor(index / columns) * step);
    levels[index] = tile.at(x, y);
  }
  return levels;
}
