import { MezzanineError } from '@wave-mezzanine/core';
import type { Leaf } from '../tree/tuple.js';
import { ValueFault } from '../values/numbers.js';
import { valueText } from '../values/value-text.js';

/** A leaf's value for a text form, which cannot hold the characters that `forbidden` matches. */
export function writtenValue(leaf: Leaf, form: string, forbidden?: RegExp): string {
  try {
    const text = valueText(leaf);
    const code = forbidden?.exec(text)?.[0].charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
    if (code !== undefined) throw new ValueFault(`its text has the character U+${code}`);
    return text;
  } catch (error) {
    if (!(error instanceof ValueFault)) throw error;
    throw new MezzanineError('DOES_NOT_FIT', `${form} cannot hold ${leaf.tag}: ${error.message}.`, {
      remedy: 'Write a .bin file, which holds any bytes.',
    });
  }
}
