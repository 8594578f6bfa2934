import type { Rect } from '../paint/rect.js';
import type { PixelShape } from './pixel-shape.js';
import type { Size } from './resolution.js';

/** Where a picture of this shape lies in a frame: as large as fits, centred, on whole chroma samples. */
export function fitInside(displayAspect: number, frame: Size & { readonly sar?: PixelShape | undefined }): Rect {
  const aspect = frame.sar ? (displayAspect * frame.sar.denominator) / frame.sar.numerator : displayAspect;
  const even = (length: number): number => Math.max(2, 2 * Math.round(length / 2));
  const width = Math.min(frame.width, even(frame.height * aspect));
  const height = Math.min(frame.height, even(frame.width / aspect));
  return { x: ((frame.width - width) >> 2) << 1, y: ((frame.height - height) >> 2) << 1, width, height };
}
