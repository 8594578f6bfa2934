import { damaged } from '../errors.js';

const shown = (text: string): string => JSON.stringify(text.slice(0, 40));

/** A length of time as an MPD states it, to the millisecond, such as `PT0H1M0.000S`. */
export function durationText(seconds: number): string {
  const total = Math.round(1000 * seconds);
  return `PT${Math.floor(total / 3_600_000)}H${Math.floor(total / 60_000) % 60}M${((total % 60_000) / 1000).toFixed(3)}S`;
}

/** In seconds. */
export function parseDuration(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const found = /^P(?=.*\d)(?:0+Y)?(?:0+M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d*)?)S)?)?$/.exec(
    text.trim().slice(0, 80),
  );
  if (!found) throw damaged(`${shown(text)} is not a duration.`);
  return [86_400, 3600, 60, 1].reduce(
    (sum: number, unit: number, index: number): number => sum + unit * Number(found[index + 1] ?? 0),
    0,
  );
}

export function wholeAttribute(
  attributes: Readonly<Record<string, string>>,
  name: string,
  least: number = 0,
): number | undefined {
  const text = attributes[name];
  if (text === undefined) return undefined;
  const value = /^-?\d+$/.test(text.trim()) ? Number(text) : NaN;
  if (Number.isSafeInteger(value) && value >= least) return value;
  throw damaged(`The attribute "${name}" is ${shown(text)}, and must be a whole number from ${least}.`);
}

export function resolveUrl(reference: string, base: string): string {
  try {
    return new URL(reference, base).href;
  } catch {
    throw damaged(`${shown(reference)} is not an address.`);
  }
}

const LONGEST_TEMPLATE = 4096;

/** Puts values in the place of `$Time$`, `$Number%05d$` and their like. */
export function fillTemplate(template: string, values: Readonly<Record<string, string | number | undefined>>): string {
  if (Math.max(template.length, String(values['RepresentationID']).length) > LONGEST_TEMPLATE)
    throw damaged('A template is too long.');
  return template.replace(
    /\$(\w*)(?:%0(\d{1,2})d)?\$/g,
    (whole: string, name: string, width: string | undefined): string => {
      const value = name === '' ? '$' : Object.hasOwn(values, name) ? values[name] : undefined;
      if (value === undefined) throw damaged(`The template has ${shown(whole)}, which has no value there.`);
      return String(value).padStart(Number(width ?? 0), '0');
    },
  );
}
