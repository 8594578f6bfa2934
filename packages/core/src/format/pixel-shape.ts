import { Fraction } from 'fraction.js';
import { invalidOption } from '../options.js';
import type { Size } from './resolution.js';

/** The width of a pixel to its height, in lowest terms. */
export interface PixelShape {
  /** Its width. */
  readonly numerator: number;
  /** Its height. */
  readonly denominator: number;
}

const MOST_OBLONG = 4;

/** Gives nothing for a square pixel. */
export function parsePixelShape(input: string | PixelShape): PixelShape | undefined {
  const text = typeof input === 'object' ? `${input?.numerator}:${input?.denominator}` : String(input);
  // H.264 and HEVC have 16 bits for each term.
  const [, across = 0, down = 0] =
    /^\s*(\d{1,4})\s*[:/]\s*(\d{1,4})\s*$/.exec(text.normalize('NFKC'))?.map(Number) ?? [];
  if (!(across / down <= MOST_OBLONG && down / across <= MOST_OBLONG)) {
    throw invalidOption(
      'the pixel aspect ratio',
      `a ratio from 1:${MOST_OBLONG} to ${MOST_OBLONG}:1, such as 4:3,`,
      input,
    );
  }
  const { n, d } = new Fraction(across, down);
  return n === d ? undefined : { numerator: Number(n), denominator: Number(d) };
}

/** The size in square pixels of a frame as it is displayed. Its height stays. */
export function displayedSize({ width, height, sar }: Size & { readonly sar?: PixelShape | undefined }): Size {
  return { width: sar ? Math.round((width * sar.numerator) / sar.denominator) : width, height };
}
