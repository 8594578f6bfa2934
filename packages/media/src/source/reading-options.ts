import { Fraction } from 'fraction.js';
import { z } from 'zod';
import {
  type FrameRateInput,
  invalidOption,
  isMezzanineError,
  parseFrameRate,
  parseOptions,
  rateArgument,
  rateFraction,
} from '@wave-mezzanine/core';
import { type GivenColour, parseGivenColour } from './source-colour.js';

/** What a source cannot say about itself, or says wrongly. */
export interface SourceReadingOptions {
  /**
   * What the source's colours mean, in place of its tags: `bt709`, `bt601`, `bt2020`, `pq` or `hlg`, or FFmpeg's names
   * as `PRIMARIES/TRANSFER/MATRIX`. Either may end in `/full` or `/limited`. Default: its tags, or else BT.709.
   */
  readonly sourceColour?: string | undefined;
  /** How many pictures of an image sequence make a second. Default: 24. */
  readonly sourceRate?: FrameRateInput | undefined;
  /** A file whose sound stands in for the source's own. It starts, seeks and loops with the picture. */
  readonly sourceAudio?: string | undefined;
}

export interface Reading {
  readonly colour: GivenColour | undefined;
  readonly rate: Fraction | undefined;
  readonly soundPath: string | undefined;
}

const MAX_SEQUENCE_RATE = 1000;
const textSchema = z.object({ sourceColour: z.string().optional(), sourceAudio: z.string().min(1).optional() });

/** Slides and slow motion have rates that no stream may have. */
function parseSourceRate(input: FrameRateInput): Fraction {
  try {
    return rateFraction(parseFrameRate(input));
  } catch (error) {
    const text = (typeof input === 'object' ? rateArgument(input) : String(input)).normalize('NFKC');
    const isNumber = isMezzanineError(error) && error.code === 'LIMIT_EXCEEDED';
    const rate = new Fraction(isNumber ? text.replace(/\s/g, '').replace(',', '.') : 0);
    if (rate.gt(0) && rate.lte(MAX_SEQUENCE_RATE) && rate.d <= 1_000_000n) return rate;
    throw invalidOption(
      'the source rate',
      `a rate up to ${MAX_SEQUENCE_RATE}, such as 24, 23.976 or 24000/1001,`,
      input,
    );
  }
}

export function parseReading(options: SourceReadingOptions): Reading {
  const { sourceColour, sourceAudio } = parseOptions('source', textSchema, options);
  return {
    colour: sourceColour === undefined ? undefined : parseGivenColour(sourceColour),
    rate: options.sourceRate === undefined ? undefined : parseSourceRate(options.sourceRate),
    soundPath: sourceAudio,
  };
}
