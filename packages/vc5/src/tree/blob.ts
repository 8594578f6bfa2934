import { FIELDS } from './limits.js';
import type { Leaf } from './tuple.js';

export interface Shape {
  readonly size: number;
  readonly count: number;
}

const WHOLE_WHERE_SHORT = ['PFMT', 'ICCP', 'VEND'];
const BLOB_TAGS = new Set([...WHOLE_WHERE_SHORT, 'CVTD', 'DPXh', 'MXFd', 'ACEh']);

export const MAX_BLOB_BYTES = FIELDS.sample * FIELDS.count;

/** A blob is bytes that the text forms write as base64, and not as numbers. */
export const isBlob = (tag: string, type: string): boolean => type === 'B' && BLOB_TAGS.has(tag);

/** The size and count that the reference tools give a blob, or undefined where none multiply to its length. */
export function blobShape(tag: string, length: number): Shape | undefined {
  if (length === 0) return { size: 1, count: 0 };
  if (length === 1 || (length <= FIELDS.sample && WHOLE_WHERE_SHORT.includes(tag))) return { size: length, count: 1 };
  for (let count = Math.max(2, Math.ceil(length / FIELDS.sample)); count <= FIELDS.count; count++)
    if (length % count === 0) return { size: length / count, count };
  return undefined;
}

function filledShape(length: number): Shape {
  let count = 1;
  while (length / count > FIELDS.sample && count < FIELDS.count) count = Math.min(2 * count, FIELDS.count);
  return { size: Math.ceil(length / count), count };
}

/** A blob of up to `MAX_BLOB_BYTES`. Where no shape fits its length, it is filled out with zeros. */
export function blobLeaf(tag: string, bytes: Buffer): Leaf {
  const { size, count } = blobShape(tag, bytes.length) ?? filledShape(bytes.length);
  return { tag, type: 'B', size, count, bytes: Buffer.concat([bytes], size * count) };
}

/** Takes off the zeros that `blobLeaf` added to a blob of `length` bytes, and leaves any other blob whole. */
export function withoutFill({ tag, bytes }: Leaf, length: number | undefined): Buffer {
  if (length === undefined || length >= bytes.length) return bytes;
  const original = bytes.subarray(0, length);
  return blobLeaf(tag, original).bytes.equals(bytes) ? original : bytes;
}
