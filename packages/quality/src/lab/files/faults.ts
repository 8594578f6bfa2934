import { describeValue, MezzanineError } from '@wave-mezzanine/core';
import type { z } from 'zod';

/** A fault in what a user's file says. `place` is such as `Line 3 of "a.py"`. */
export const fault = (place: string, problem: string, remedy?: string): MezzanineError =>
  new MezzanineError('INVALID_OPTION', `${place}: ${problem}.`, { remedy });

export const lineOf = (path: string, line: number): string => `Line ${line} of "${path}"`;

export const placeOf = (path: string, text: string, offset: number): string =>
  lineOf(path, text.slice(0, offset).split('\n').length);

/** Checks values from a file, and names the first that is wrong as Python would: `dis_videos[3].dmos`. */
export function checked<Schema extends z.ZodType>(place: string, schema: Schema, values: unknown): z.output<Schema> {
  const { data, error } = schema.safeParse(values, { reportInput: true });
  if (!error) return data;
  const { path, message, input, code } = error.issues[0]!;
  const steps = path.map((step: PropertyKey): string => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`));
  const name = steps.join('').slice(1);
  if (name === '' || code === 'unrecognized_keys') throw fault(place, name === '' ? message : `${name}: ${message}`);
  throw fault(place, input === undefined ? `${name} is missing` : `${name} is ${describeValue(input)} (${message})`);
}
