import colorString from 'color-string';
import { z } from 'zod';
import { invalidOption } from '../options.js';

/** A CSS colour (`'red'`, `'#006400'`, `'rgb(0 0 0 / 50%)'`), or red, green and blue to 255 with alpha to 1. */
export type Colour = string | readonly [red: number, green: number, blue: number, alpha?: number];

export type Triple = readonly [number, number, number];

const EXPECTED = 'a CSS name, #rrggbb, rgb() or [red, green, blue]';

function readColour(colour: unknown): { rgb: Triple; alpha: number } | undefined {
  const parts = typeof colour === 'string' ? colorString.get.rgb(colour.trim().toLowerCase()) : colour;
  const [red = NaN, green = NaN, blue = NaN, alpha = 1] = Array.isArray(parts) ? (parts as number[]) : [];
  const valid = [red, green, blue, alpha * 255].every((part: number): boolean => part >= 0 && part <= 255);
  return valid ? { rgb: [red, green, blue], alpha } : undefined;
}

export const colourSchema = z.custom<Colour>(readColour, `expected ${EXPECTED}`);

export function parseColour(colour: Colour): { rgb: Triple; alpha: number } {
  const parsed = readColour(colour);
  if (!parsed) throw invalidOption('a colour', EXPECTED, colour);
  return parsed;
}
