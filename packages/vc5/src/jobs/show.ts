import { counted } from '@wave-mezzanine/core';
import { readChunks } from '../forms/case-file.js';
import { isBlob } from '../tree/blob.js';
import { type Chunk, chunkTagText, isParent, segmentsOf, sizeOf, type Tuple } from '../tree/tuple.js';
import { familyOf } from '../tree/types.js';
import { textIfAny } from '../values/value-text.js';

/** One item of metadata: a tagged value, or a parent of other tuples. */
export interface Vc5Tuple {
  /** Its four characters. */
  readonly tag: string;
  /** The letter of its type. */
  readonly type: string;
  /** The bytes of one sample, or of the whole value where the type has no count. */
  readonly size: number;
  /** The number of samples, where the type has one. */
  readonly count?: number;
  /** Its value, as the text forms write it. */
  readonly value?: string;
  /** The bytes, in hex, of a value that has no text. */
  readonly hex?: string;
  /** The tuples in a parent. */
  readonly children?: readonly Vc5Tuple[];
}

/** A run of classes, which are the outermost tuples. */
export interface Vc5Chunk {
  /** `0x4010` for a small chunk, and `0x61` for a large one. */
  readonly tag: string;
  /** Its length in segments of four bytes. */
  readonly size: number;
  /** Its classes. */
  readonly children: readonly Vc5Tuple[];
}

const CHARACTERS_SHOWN = 72;

function describeTuple(tuple: Tuple): Vc5Tuple {
  const header = { tag: tuple.tag, type: tuple.type, size: sizeOf(tuple) };
  if (isParent(tuple)) return { ...header, children: tuple.children.map(describeTuple) };
  const value = textIfAny(tuple);
  return {
    ...header,
    ...(tuple.count !== undefined && { count: tuple.count }),
    ...(value === undefined ? { hex: tuple.bytes.toString('hex') } : { value }),
  };
}

/** Reads a test case in any form, with every size worked out. It need not keep the rules of its classes. */
export async function readVc5(path: string): Promise<Vc5Chunk[]> {
  return (await readChunks(path)).map((chunk: Chunk): Vc5Chunk => ({
    tag: chunkTagText(chunk),
    size: segmentsOf(chunk.children),
    children: chunk.children.map(describeTuple),
  }));
}

/** A tuple's type, size and value on one line. */
function tupleText({ tag, type, size, count, value, hex, children }: Vc5Tuple, full: boolean): string {
  if (children) return `${type}  ${counted(size, 'byte')}`;
  const whole = value ?? `0x${hex}`;
  const part = full ? whole : whole.slice(0, CHARACTERS_SHOWN);
  const shown = familyOf(type) === 'text' && value !== undefined ? JSON.stringify(part) : part;
  const shape = count === undefined ? `${size}` : `${size}×${count}`;
  return `${type}  ${shape.padEnd(6)} ${isBlob(tag, type) ? 'base64 ' : ''}${shown}${part === whole ? '' : '…'}`;
}

/** An indented tree, in which long values are cut short unless `full`. */
export function treeText(chunks: readonly Vc5Chunk[], full: boolean = false): string {
  const lines: string[] = [];
  const add = (tuples: readonly Vc5Tuple[], indent: string): void => {
    for (const tuple of tuples) {
      lines.push(`${indent}${tuple.tag}  ${tupleText(tuple, full)}`);
      add(tuple.children ?? [], `${indent}  `);
    }
  };
  for (const { tag, size, children } of chunks) {
    lines.push(`chunk ${tag}  ${counted(size, 'segment')}`);
    add(children, '  ');
  }
  return lines.join('\n');
}
