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

/** Gives the largest typeface, up to `largest`, in which no line is wider than `room`. */
type Fit = (lines: readonly string[], largest: number, room: number) => Typeface;

/** Each size is kept with its glyphs, since text that changes is fitted on every frame. */
export function typefaceFitter(family: string, frame: Size): Fit {
  const typefaces = new Map<number, Typeface>();
  return (lines: readonly string[], largest: number, room: number): Typeface => {
    for (let size = largest; size >= 1; size--) {
      const typeface = typefaces.get(size) ?? new Typeface(family, size);
      typefaces.set(size, typeface);
      if (lines.every((line: string): boolean => typeface.measure(line) <= room)) return typeface;
    }
    throw new MezzanineError('DOES_NOT_FIT', `the text does not fit in a ${sizeText(frame)} frame.`, {
      remedy: 'Use a wider frame.',
    });
  };
}

/** WAVE's text size, or the largest below it at which `text` is no wider than `room`. */
export async function fittedTypeface(
  font: string | undefined,
  text: string,
  room: number,
  frame: Size,
): Promise<Typeface> {
  return typefaceFitter(await loadFont(font), frame)([text], waveTextSize(frame), room);
}
