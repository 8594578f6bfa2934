import { MezzanineError } from '@wave-mezzanine/core';
import { type Chunk, isParent, segmentsOf, sizeOf } from './tuple.js';

/** What the fields of the binary form can hold. */
export const FIELDS = {
  sample: 0xff,
  count: 0xffff,
  size: 0xffffff,
  smallChunk: 0xffff,
  largeChunk: 0xffffff,
} as const;
/** Our own limits. The XML parser can need an array as long as the file, and V8 aborts on one of about 112 million. */
export const LIMITS = { fileBytes: 64 * 2 ** 20, tuples: 1_000_000, depth: 32, splitFiles: 10_000 } as const;

export function pastLimit(subject: string, limit: number, unit: string): MezzanineError {
  return new MezzanineError('LIMIT_EXCEEDED', `${subject} is past the limit of ${limit.toLocaleString('en')} ${unit}.`);
}

export const tooManyTuples = (file: string): MezzanineError =>
  pastLimit(`"${file}"`, LIMITS.tuples, 'chunks and tuples');

/** Gives a function that a reader calls for each chunk and tuple, and that stops it at a limit. The top is depth 1. */
export function readingLimits(file: string): (depth: number) => void {
  let items = 0;
  return (depth: number): void => {
    if (depth > LIMITS.depth) throw pastLimit(`The nesting in "${file}"`, LIMITS.depth, 'levels');
    if (++items > LIMITS.tuples) throw tooManyTuples(file);
  };
}

/** Refuses chunks that the binary form cannot hold, or that we could not read back. */
export function requireFit(chunks: readonly Chunk[], file: string): void {
  const count = readingLimits(file);
  const visit = (tuples: Chunk['children'], depth: number): void => {
    for (const tuple of tuples) {
      count(depth);
      if (isParent(tuple)) visit(tuple.children, depth + 1);
    }
  };
  for (const { large, children } of chunks) {
    count(1);
    visit(children, 2);
    for (const tuple of children)
      if (sizeOf(tuple) > FIELDS.size) throw pastLimit(`${tuple.tag} in "${file}"`, FIELDS.size, 'bytes');
    const most = large ? FIELDS.largeChunk : FIELDS.smallChunk;
    if (segmentsOf(children) > most)
      throw pastLimit(`A ${large ? 'large' : 'small'} chunk in "${file}"`, most, 'segments');
  }
}
