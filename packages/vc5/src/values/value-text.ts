import { isUtf8 } from 'node:buffer';
import { describeValue } from '@wave-mezzanine/core';
import { isBlob } from '../tree/blob.js';
import { FIELDS, pastLimit } from '../tree/limits.js';
import { isTag, type Leaf } from '../tree/tuple.js';
import { TYPES } from '../tree/types.js';
import { floatText, integerText, ValueFault, writeFloat, writeInteger } from './numbers.js';

/** How one element of a type goes to text and back. `slot` is the element's bytes. */
interface ElementCodec {
  write(word: string, type: string, slot: Buffer): void;
  text(type: string, slot: Buffer): string;
}

const ELEMENTS: Readonly<Record<string, ElementCodec>> = {
  integer: { write: writeInteger, text: integerText },
  float: { write: writeFloat, text: floatText },
  fourcc: {
    write(word: string, _type: string, slot: Buffer): void {
      if (!isTag(word)) throw new ValueFault(`${describeValue(word)} is not four ASCII characters`);
      slot.write(word, 'latin1');
    },
    text(_type: string, slot: Buffer): string {
      if (!isTag(slot.toString('latin1'))) throw new ValueFault('its value is not printable characters');
      return slot.toString('latin1');
    },
  },
  id: {
    write(word: string, _type: string, slot: Buffer): void {
      const digits = word.replace(/^urn:(uuid|smpte:ul):|^0x|[-.{}]/gi, '');
      if (!/^[\da-f]{32}$/i.test(digits)) throw new ValueFault(`${describeValue(word)} is not 32 hex digits`);
      slot.write(digits, 'hex');
    },
    text: (type: string, slot: Buffer): string =>
      type === 'U' ? slot.toString('hex').toUpperCase() : slot.toString('hex'),
  },
};

function codecOf(type: string): { codec: ElementCodec; element: number } {
  const { family, element = 1 } = TYPES.get(type)!;
  const codec = ELEMENTS[family];
  if (!codec) throw new ValueFault(`type ${type} has no established text form`);
  return { codec, element };
}

export function parseBase64(text: string): Buffer {
  const digits = text.replace(/\s+/g, '').replace(/={1,2}$/, '');
  // Node's decoder passes over whatever it does not know.
  if (/[^A-Za-z\d+/]/.test(digits) || digits.length % 4 === 1) throw new ValueFault('its value is not base64');
  return Buffer.from(digits, 'base64');
}

function wordsOf(text: string, type: string): string[] {
  // Four characters may include spaces.
  if (type === 'F' && text.length % 5 === 4) {
    const codes = text.match(/.{4}(?: |$)/gy) ?? [];
    if (5 * codes.length === text.length + 1) return codes.map((code: string): string => code.slice(0, 4));
  }
  const trimmed = text.trim();
  return trimmed === '' ? [] : trimmed.split(/\s+/, FIELDS.size + 1);
}

/** The bytes of a value, from its text. `type` is that of a leaf. */
export function parseValue(tag: string, type: string, text: string): Buffer {
  if (isBlob(tag, type)) return parseBase64(text);
  if (TYPES.get(type)!.family === 'text') {
    if (/\p{Surrogate}/u.test(text)) throw new ValueFault('its text has half of a surrogate pair');
    return Buffer.from(text);
  }
  const { codec, element } = codecOf(type);
  const words = wordsOf(text, type);
  if (words.length * element > FIELDS.size) throw pastLimit(`The value of ${tag}`, FIELDS.size, 'bytes');
  const bytes = Buffer.allocUnsafe(words.length * element);
  const slot = Buffer.alloc(element);
  for (const [index, word] of words.entries()) {
    codec.write(word, type, slot);
    bytes.set(slot, index * element);
  }
  return bytes;
}

/** The text that `parseValue` reads as the same bytes. */
export function valueText({ tag, type, bytes }: Leaf): string {
  if (isBlob(tag, type)) return bytes.toString('base64');
  if (TYPES.get(type)!.family === 'text') {
    if (!isUtf8(bytes)) throw new ValueFault('its text is not UTF-8');
    return bytes.toString();
  }
  const { codec, element } = codecOf(type);
  const words: string[] = [];
  for (let at = 0; at < bytes.length; at += element) words.push(codec.text(type, bytes.subarray(at, at + element)));
  return words.join(' ');
}

export function leafOf(tag: string, type: string, text: string, size: number = TYPES.get(type)!.element!): Leaf {
  const bytes = parseValue(tag, type, text);
  return { tag, type, size, count: bytes.length / size, bytes };
}

/** The value's text, or undefined where it has none. */
export function textIfAny(leaf: Leaf): string | undefined {
  try {
    return valueText(leaf);
  } catch (error) {
    if (error instanceof ValueFault) return undefined;
    throw error;
  }
}
