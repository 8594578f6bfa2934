import { Fraction } from 'fraction.js';
import { invalidOption } from '../options.js';

/** Seconds, or text in FFmpeg's time syntax: `'90.5'`, `'01:30.5'`, `'00:01:30.5'`, `'90500ms'`. */
export type TimeInput = number | string;

const CLOCK = /^(?:(\d{1,9}):)?([0-5]?\d):([0-5]?\d(?:\.\d{0,20})?)$/;
const PLAIN = /^(\d{1,15}(?:\.\d{0,20})?|\.\d{1,20}) ?(s|ms|us)?$/;
const UNITS_PER_SECOND: Record<string, number> = { s: 1, ms: 1000, us: 1_000_000 };

function decimal(text: string): Fraction {
  const [whole = '', decimals = ''] = text.split('.');
  return new Fraction(BigInt(whole + decimals), 10n ** BigInt(decimals.length));
}

/** Reads a time exactly. `name` is what an error calls it. */
export function parseSeconds(input: TimeInput, name: string): Fraction {
  const typed = typeof input === 'number' && input > 0 && input < 1e-3 ? input.toFixed(15) : String(input);
  const text = typed.normalize('NFKC').trim().toLowerCase().replace(',', '.');
  if (/^[1-9]\d{0,2},\d00$/.test(typed.trim())) {
    throw invalidOption(name, 'a number whose comma cannot be a thousands separator, such as 7200 or 7.2', input);
  }
  const [, hours = '0', minutes, seconds] = CLOCK.exec(text) ?? [];
  if (minutes !== undefined && seconds !== undefined) {
    return decimal(seconds).add(Number(hours) * 3600 + Number(minutes) * 60);
  }
  const [, amount, unit = 's'] = PLAIN.exec(text) ?? [];
  if (amount === undefined) throw invalidOption(name, 'seconds or HH:MM:SS.mmm', input);
  return decimal(amount).div(UNITS_PER_SECOND[unit] ?? 1);
}

/** `HH:MM:SS.mmm`, rounded to the millisecond before it is split, so that 59.9996 s carries into the minutes. */
export function clockText(seconds: Fraction | number): string {
  const total = typeof seconds === 'number' ? Math.round(seconds * 1000) : seconds.mul(1000).round().valueOf();
  const field = (value: number, digits: number): string => String(Math.floor(value)).padStart(digits, '0');
  return `${field(total / 3_600_000, 2)}:${field((total / 60_000) % 60, 2)}:${field((total / 1000) % 60, 2)}.${field(total % 1000, 3)}`;
}
