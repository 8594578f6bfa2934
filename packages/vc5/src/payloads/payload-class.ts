import { isUtf8 } from 'node:buffer';
import { basename } from 'node:path';
import { invalidOption, MezzanineError } from '@wave-mezzanine/core';
import { blobLeaf, MAX_BLOB_BYTES, withoutFill } from '../tree/blob.js';
import { usualType } from '../tree/classes.js';
import { FIELDS, pastLimit } from '../tree/limits.js';
import { isParent, type Leaf, type Parent, textLeaf, type Tuple } from '../tree/tuple.js';
import { CLASS } from '../tree/types.js';
import { ValueFault } from '../values/numbers.js';
import { leafOf } from '../values/value-text.js';
import { dpxHeaderLength, exrHeaderLength } from './images.js';
import { type PayloadKind, PAYLOADS } from './kinds.js';
import { KEY_BYTES, klvHeader, klvOf } from './klv.js';
import { damaged, unsupported } from './source-file.js';

/** What stands beside a payload in its class. */
export interface Companions {
  readonly vendor?: string | undefined;
  readonly description?: string | undefined;
  /** The path and times of its file. */
  readonly file?: readonly Leaf[] | undefined;
}

/** Dark bytes have no length of their own, so where they are filled out, their description ends with it. */
const STATED_LENGTH = / \((\d+) bytes before zero fill\)$/;

function vendorLeaf(vendor: string = 'TEST'): Leaf {
  try {
    const leaf = leafOf('VENI', vendor.length === 4 ? 'F' : 'G', vendor);
    if (leaf.count === 1) return leaf;
  } catch (error) {
    if (!(error instanceof ValueFault)) throw error;
  }
  throw invalidOption('vendor', 'four ASCII characters or a UUID', vendor);
}

function childrenFor(kind: PayloadKind, bytes: Buffer, path: string, companions: Companions): Leaf[] {
  const { classTag, tag } = PAYLOADS[kind];
  const type = usualType(classTag, tag)!;
  if (kind === 'xmp' && (!isUtf8(bytes) || bytes.includes(0)))
    throw unsupported(path, 'its XMP is not UTF-8', 'Save it as UTF-8.');
  if (type !== 'B') return [textLeaf(tag, type, bytes)];
  if (kind === 'dmcvt') {
    const klv = klvHeader(bytes);
    if (klv?.end !== bytes.length) throw damaged(path, 'it is not exactly one KLV set');
    return [leafOf('CVTS', 'U', klv.key), blobLeaf(tag, bytes.subarray(klv.start))];
  }
  const blob = blobLeaf(tag, bytes);
  if (kind !== 'dark') return [blob];
  const { vendor, description = `Dark metadata test case: ${basename(path)}` } = companions;
  const length = blob.bytes.length > bytes.length ? ` (${bytes.length} bytes before zero fill)` : '';
  return [vendorLeaf(vendor), textLeaf('VENS', 'c', description + length), blob];
}

/** The class that holds the payload of the file at `path`. */
export function payloadClass(kind: PayloadKind, bytes: Buffer, path: string, companions: Companions = {}): Parent {
  if (bytes.length > MAX_BLOB_BYTES) throw pastLimit(`The payload of "${path}"`, MAX_BLOB_BYTES, 'bytes');
  const children = [...childrenFor(kind, bytes, path, companions), ...(companions.file ?? [])];
  const result = { tag: PAYLOADS[kind].classTag, type: CLASS, children };
  const length = kind === 'dmcvt' ? bytes.length - klvHeader(bytes)!.start : bytes.length;
  if (storedValue(kind, result)!.length !== length) {
    const message = `No size up to ${FIELDS.sample} and count up to ${FIELDS.count} make the ${length} bytes of "${path}".`;
    throw new MezzanineError('DOES_NOT_FIT', message, { remedy: 'Wrap it as dark metadata, which notes its length.' });
  }
  return result;
}

/** Where a tag repeats, the last one counts. */
function lastLeaf({ children }: Parent, tag: string): Leaf | undefined {
  return children.findLast((child: Tuple): child is Leaf => child.tag === tag && !isParent(child));
}

function trueLength(kind: PayloadKind, bytes: Buffer, holder: Parent): number | undefined {
  if (kind === 'dpx') return dpxHeaderLength(bytes);
  if (kind === 'aces') return exrHeaderLength(bytes);
  if (kind === 'mxf') return klvHeader(bytes)?.end;
  const stated = STATED_LENGTH.exec(lastLeaf(holder, 'VENS')?.bytes.toString() ?? '')?.[1];
  return stated === undefined ? undefined : Number(stated);
}

function storedValue(kind: PayloadKind, holder: Parent): Buffer | undefined {
  const leaf = lastLeaf(holder, PAYLOADS[kind].tag);
  return leaf && withoutFill(leaf, trueLength(kind, leaf.bytes, holder));
}

/** The bytes that `payloadClass` was given, or undefined where the class lacks them. */
export function payloadOf(kind: PayloadKind, holder: Parent): Buffer | undefined {
  const value = storedValue(kind, holder);
  if (kind !== 'dmcvt') return value;
  const key = lastLeaf(holder, 'CVTS')?.bytes;
  return value && key?.length === KEY_BYTES ? klvOf(key, value) : undefined;
}
