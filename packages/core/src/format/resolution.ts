import { MezzanineError } from '../errors.js';
import { invalidOption } from '../options.js';
import { LIMITS } from './limits.js';

/** A size in pixels. */
export interface Size {
  /** Pixels across. */
  readonly width: number;
  /** Pixels down. */
  readonly height: number;
}

/** A size, or text such as `'1280x720'`. */
export type ResolutionInput = string | Size;

export function sizeText({ width, height }: Size): string {
  return `${width}x${height}`;
}

export function parseResolution(input: ResolutionInput): Size {
  const text = typeof input === 'object' ? sizeText(input) : String(input);
  const match = /^\s*(\d{1,9})\s*[x×]\s*(\d{1,9})\s*$/i.exec(text.normalize('NFKC'));
  if (!match) throw invalidOption('the resolution', 'WIDTHxHEIGHT, such as 1280x720', input);
  const size = { width: Number(match[1]), height: Number(match[2]) };
  if ([size.width, size.height].some((side: number): boolean => side < 2 || side > LIMITS.maxSide || side % 2 > 0)) {
    throw new MezzanineError(
      'LIMIT_EXCEEDED',
      `Width and height must be even numbers from 2 to ${LIMITS.maxSide}, not ${sizeText(size)}.`,
    );
  }
  return size;
}
