import { MezzanineError, type Size, sizeText } from '@wave-mezzanine/core';
import { loadFont } from './font.js';
import { Typeface } from './typeface.js';

/** WAVE's text size, as a share of the frame's height. */
export const TEXT_SIZE = 0.06;

export function waveTextSize({ height }: Size): number {
  return Math.max(1, Math.round(TEXT_SIZE * height));
}

/** The margin of a text box: 10 pixels, and less only below WAVE's smallest frame. */
export function boxMargin({ width, height }: Size): number {
  return Math.min(10, Math.round(height / 27), Math.round(width / 27));
}

/** WAVE's text size, or the largest below it at which `text` is no wider than `room`. */
export async function fittedTypeface(
  font: string | undefined,
  text: string,
  room: number,
  frame: Size,
): Promise<Typeface> {
  const family = await loadFont(font);
  for (let size = waveTextSize(frame); size >= 1; size--) {
    const typeface = new Typeface(family, size);
    if (typeface.measure(text) <= room) return typeface;
  }
  throw new MezzanineError('DOES_NOT_FIT', `the text does not fit in a ${sizeText(frame)} frame.`, {
    remedy: 'Use a wider frame.',
  });
}
