import { Fraction } from 'fraction.js';
import { MezzanineError } from '../errors.js';
import { LIMITS } from '../format/limits.js';
import { invalidOption } from '../options.js';

/** Frames a second, as an exact fraction in lowest terms. */
export interface FrameRate {
  /** 30000 in 30000/1001. */
  readonly numerator: number;
  /** 1001 in 30000/1001. */
  readonly denominator: number;
}

/** A rate as people give it: `30`, `'29.97'`, `'29,97'` or `'30000/1001'`. */
export type FrameRateInput = number | string | FrameRate;

const NTSC_SLOWDOWN = new Fraction(1000, 1001);

export function rateFraction(rate: FrameRate): Fraction {
  return new Fraction(rate.numerator, rate.denominator);
}

/** The form that FFmpeg takes. */
export function rateArgument(rate: FrameRate): string {
  return `${rate.numerator}/${rate.denominator}`;
}

function decimalRate(text: string): Fraction {
  const typed = new Fraction(text);
  const decimals = text.split('.')[1]?.replace(/0+$/, '').length ?? 0;
  const ntsc = typed.div(NTSC_SLOWDOWN).round().mul(NTSC_SLOWDOWN);
  // One decimal is too coarse to mean one, and past nine a number such as 30000 / 1001 holds only noise.
  const places = decimals < 2 ? 3 : Math.min(decimals, 9);
  return ntsc.round(places).equals(typed.round(places)) ? ntsc : typed;
}

/**
 * Reads a frame rate. A decimal that rounds from n×1000/1001, such as 29.97 or 23.976, means that fraction.
 *
 * @example
 * parseFrameRate('29.97'); // { numerator: 30000, denominator: 1001 }
 */
export function parseFrameRate(input: FrameRateInput): FrameRate {
  const typed = typeof input === 'object' ? rateArgument(input) : String(input);
  const text = typed
    .normalize('NFKC')
    .trim()
    .replace(/\s*\/\s*/, '/')
    .replace(',', '.');
  let rate: Fraction;
  if (/^\d{1,15}\/[1-9]\d{0,14}$/.test(text)) rate = new Fraction(text);
  else if (/^\d{1,15}(\.\d{1,20})?$/.test(text)) rate = decimalRate(text);
  else throw invalidOption('the frame rate', 'a rate such as 25, 29.97 or 30000/1001', input);

  if (rate.lt(LIMITS.minFrameRate) || rate.gt(LIMITS.maxFrameRate)) {
    throw new MezzanineError(
      'LIMIT_EXCEEDED',
      `The frame rate must be from ${LIMITS.minFrameRate} to ${LIMITS.maxFrameRate} fps, not ${text}.`,
    );
  }
  if (rate.n > LIMITS.maxRateNumerator) {
    throw new MezzanineError('LIMIT_EXCEEDED', `The frame rate ${text} is finer than MP4 timestamps can hold.`, {
      remedy: 'Give at most three decimals, or a fraction such as 30000/1001.',
    });
  }
  return { numerator: Number(rate.n), denominator: Number(rate.d) };
}

/** The rate in thousandths of a frame a second, rounded. */
export function rateThousandths(rate: FrameRate): number {
  return rateFraction(rate).mul(1000).round().valueOf();
}

/** Frames a second as a number, such as 29.97002997 for 30000/1001. */
export function rateNumber(rate: FrameRate): number {
  return rate.numerator / rate.denominator;
}

/** The rate as WAVE prints it, such as `29.97`: three decimals at most, with no trailing zeros. */
export function rateText(rate: FrameRate): string {
  return String(rateThousandths(rate) / 1000);
}

/** 30 for 30000/1001, and the rate itself where it is not an NTSC one. */
export function nominalRate(rate: FrameRate): Fraction {
  const nominal = rateFraction(rate).div(NTSC_SLOWDOWN);
  return rate.denominator % 1001 === 0 || nominal.d === 1n ? nominal : rateFraction(rate);
}
