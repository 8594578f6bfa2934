import { z } from 'zod';
import { parseOptions } from '../options.js';

/** What a stream's code values mean. The names are the ones that ffprobe prints. */
export interface ColourSpace {
  /** Such as `bt709` or `bt2020`. */
  readonly primaries: string;
  /** Such as `bt709`, `smpte2084` (PQ) or `arib-std-b67` (HLG). */
  readonly transfer: string;
  /** Such as `bt709`, `smpte170m` or `bt2020nc`. */
  readonly matrix: string;
  /** Whether 8-bit luma spans 16 to 235, or 0 to 255. */
  readonly range: 'limited' | 'full';
  /** In HDR, how bright painted white is, in cd/m². Default: 203. */
  readonly graphicsWhite?: number | undefined;
  /** The mastering display in x265's syntax: `G(x,y)B(x,y)R(x,y)WP(x,y)L(max,min)`. */
  readonly masteringDisplay?: string | undefined;
  /** The content light levels in cd/m²: `MaxCLL,MaxFALL`. */
  readonly maxCll?: string | undefined;
}

export const BT709: ColourSpace = { primaries: 'bt709', transfer: 'bt709', matrix: 'bt709', range: 'limited' };
export const PQ = 'smpte2084';
export const HLG = 'arib-std-b67';

/** BT.2408's HDR reference white, in cd/m². */
export const REFERENCE_WHITE = 203;
/** The peak of the display that HLG levels are stated for, in cd/m². */
export const HLG_PEAK = 1000;
export const PQ_PEAK = 10_000;

/** Kr and Kb: the shares of red and blue in luma. */
export const LUMA_WEIGHTS: Readonly<Record<string, readonly [number, number]>> = {
  bt709: [0.2126, 0.0722],
  bt470bg: [0.299, 0.114],
  smpte170m: [0.299, 0.114],
  fcc: [0.3, 0.11],
  smpte240m: [0.212, 0.087],
  bt2020nc: [0.2627, 0.0593],
};

/** Whether the transfer is PQ or HLG. */
export function isHdr(colour: ColourSpace): boolean {
  return colour.transfer === PQ || colour.transfer === HLG;
}

export function isHdrOrWideGamut(colour: ColourSpace): boolean {
  return isHdr(colour) || colour.primaries === 'bt2020' || colour.matrix === 'bt2020nc';
}

// These names go into FFmpeg's filters and options.
const tag = z.string().regex(/^[a-z0-9_-]+$/, 'expected a name such as bt709');
const unspaced = z.string().overwrite((text: string): string => text.replace(/\s/g, '').toUpperCase());

const colourSpaceSchema = z.strictObject({
  primaries: tag.default(BT709.primaries),
  transfer: tag.default(BT709.transfer),
  matrix: z.enum(Object.keys(LUMA_WEIGHTS)).default(BT709.matrix),
  range: z.enum(['limited', 'full']).default(BT709.range),
  graphicsWhite: z.number().min(1).max(PQ_PEAK).optional(),
  masteringDisplay: unspaced
    .regex(
      /^G\(\d{1,5},\d{1,5}\)B\(\d{1,5},\d{1,5}\)R\(\d{1,5},\d{1,5}\)WP\(\d{1,5},\d{1,5}\)L\(\d{1,9},\d{1,9}\)$/,
      'expected the form G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,1)',
    )
    .refine((text: string): boolean => fitsSixteenBits(text.split('L')[0] ?? ''), 'expected coordinates up to 65535')
    .optional(),
  maxCll: unspaced
    .regex(/^\d{1,5},\d{1,5}$/, 'expected MaxCLL,MaxFALL, such as 1000,400')
    .refine(fitsSixteenBits, 'expected levels up to 65535')
    .optional(),
});

function fitsSixteenBits(text: string): boolean {
  return (text.match(/\d+/g) ?? []).every((digits: string): boolean => Number(digits) < 2 ** 16);
}

/** Checks a colour space, and makes whatever is undefined BT.709, limited range. */
export function parseColourSpace(colour: Partial<ColourSpace>): ColourSpace {
  return parseOptions('colour', colourSpaceSchema, colour);
}
