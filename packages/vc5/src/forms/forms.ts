import { isUtf8 } from 'node:buffer';
import { extname } from 'node:path';
import { MezzanineError } from '@wave-mezzanine/core';
import { decodeText } from '@wave-mezzanine/media';
import { Faults } from '../check/faults.js';
import { LIMITS, pastLimit, requireFit } from '../tree/limits.js';
import type { Chunk, Item } from '../tree/tuple.js';
import { resolveDrafts } from './draft.js';
import { readBinary } from './read-binary.js';
import { readCsv } from './read-csv.js';
import { readJson } from './read-json.js';
import { readXml } from './read-xml.js';
import type { TextForm } from './shape.js';
import { writeBinary } from './write-binary.js';
import { writeCsv } from './write-csv.js';
import { writeJson } from './write-json.js';
import { writeXml } from './write-xml.js';

export type Form = TextForm | 'bin';

const READERS = { csv: readCsv, json: readJson, xml: readXml };
const WRITERS = { csv: writeCsv, json: writeJson, xml: writeXml, bin: writeBinary };

export function formIfAny(path: string): Form | undefined {
  const extension = extname(path).slice(1).toLowerCase();
  return Object.hasOwn(WRITERS, extension) ? (extension as Form) : undefined;
}

export function formOf(path: string): Form {
  const form = formIfAny(path);
  if (form) return form;
  throw new MezzanineError('INVALID_OPTION', `The name "${path}" does not say which form the test case has.`, {
    remedy: 'End it with .csv, .json, .xml or .bin.',
  });
}

/** Plain UTF-8 is decoded whole, which keeps the U+FEFF that stands inside an XMP packet. */
function textOf(bytes: Buffer, faults: Faults): string {
  const declared = /^<\?xml[^>]* encoding=["']([\w-]+)/.exec(bytes.toString('latin1', 0, 100))?.[1] ?? 'utf-8';
  if (isUtf8(bytes)) return bytes.includes(0) ? decodeText(bytes) : new TextDecoder().decode(bytes);
  if (/^utf/i.test(declared)) {
    if (!bytes.includes(0))
      faults.add('warning', undefined, '', 'it is not UTF-8, so its letters are taken to be those of Windows-1252');
    return decodeText(bytes);
  }
  try {
    return new TextDecoder(declared).decode(bytes, { stream: true });
  } catch (cause) {
    throw new MezzanineError('INPUT_UNREADABLE', `"${faults.file}" declares the unknown encoding "${declared}".`, {
      cause,
    });
  }
}

export interface ParsedCase {
  readonly items: readonly Item[];
  readonly faults: Faults;
}

/** Reads a test case in the form that the name `file` gives. Its items are whole only where no fault is `broken`. */
export async function parseCase(bytes: Buffer, file: string): Promise<ParsedCase> {
  const form = formOf(file);
  const faults = new Faults(file, form === 'bin' ? 'offset' : 'line');
  const items =
    form === 'bin'
      ? readBinary(bytes, faults)
      : resolveDrafts(await READERS[form](textOf(bytes, faults), faults), form, faults);
  if (items.length === 0 && faults.count('broken') === 0) faults.add('broken', undefined, '', 'it holds no metadata');
  return { items, faults };
}

/** Writes a test case in the form that the name `file` gives. */
export function encodeCase(chunks: readonly Chunk[], file: string): Buffer {
  requireFit(chunks, file);
  const written = WRITERS[formOf(file)](chunks);
  if (Buffer.byteLength(written) > LIMITS.fileBytes) throw pastLimit(`"${file}"`, LIMITS.fileBytes, 'bytes');
  return typeof written === 'string' ? Buffer.from(written) : written;
}
