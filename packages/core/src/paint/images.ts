import type { Size } from '../format/resolution.js';
import { invalidOption } from '../options.js';

/** A shape to paint in one colour. */
export interface Mask extends Size {
  /** One byte a pixel, row after row: 0 leaves the pixel alone, and 255 covers it. */
  readonly coverage: Uint8Array;
}

/** A picture to paint. */
export interface Sprite extends Size {
  /** Four bytes a pixel, row after row: sRGB red, green and blue, and straight alpha. */
  readonly rgba: Uint8Array | Uint8ClampedArray;
}

/** Cells that are on or off, as in a barcode. */
export interface Grid {
  /** Cells across. */
  readonly columns: number;
  /** Cells down. */
  readonly rows: number;
  /** One value a cell, row after row: 0 is off. */
  readonly cells: ArrayLike<number>;
}

export function checkLength(name: string, values: ArrayLike<number>, expected: number): void {
  if (values.length !== expected) throw invalidOption(`the length of ${name}`, String(expected), values.length);
}
