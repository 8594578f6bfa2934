import { stat } from 'node:fs/promises';
import { basename, parse } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf, MezzanineError } from '@wave-mezzanine/core';
import { type CsvRow, decodeText, findHeader, readCsvFile } from '@wave-mezzanine/media';
import { z } from 'zod';
import { readLimited } from '../forms/case-file.js';
import { FILE_TAGS } from '../tree/classes.js';
import { type Leaf, textLeaf } from '../tree/tuple.js';

const INFO_ROLE = 'file information';
const SIZES_ROLE = 'list of sizes';

const infoSchema = z.record(z.string(), z.partialRecord(z.enum(FILE_TAGS), z.string()));
export type FileInfo = z.output<typeof infoSchema>[string];

function unreadable(role: string, path: string, reason: string): MezzanineError {
  return new MezzanineError('INPUT_UNREADABLE', `Cannot use the ${role} "${path}": ${reason}.`);
}

/** A side file knows an input by its name without the extension, or with it. */
function finder<Entry>(entries: ReadonlyMap<string, Entry>, role: string, path: string): (input: string) => Entry {
  return (input: string): Entry => {
    const entry = entries.get(basename(input)) ?? entries.get(parse(input).name);
    if (entry === undefined) throw unreadable(role, path, `it does not list "${parse(input).name}"`);
    return entry;
  };
}

export function fileLeaves(info: FileInfo): Leaf[] {
  return FILE_TAGS.flatMap((tag: keyof FileInfo): Leaf[] =>
    info[tag] === undefined ? [] : [textLeaf(tag, 'c', info[tag])],
  );
}

export async function infoFromDisk(input: string): Promise<FileInfo> {
  const { birthtime, birthtimeMs, mtime } = await stat(input);
  // Some file systems keep no time of creation.
  return {
    PATH: pathToFileURL(input).href,
    FCDT: birthtimeMs > 0 ? birthtime.toISOString() : undefined,
    FMDT: mtime.toISOString(),
  };
}

/** Reads JSON of the form `{stem: {PATH, FCDT, FMDT}}`. */
export async function readFileInfo(path: string): Promise<(input: string) => FileInfo> {
  const text = decodeText(await readLimited(path, INFO_ROLE));
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw unreadable(INFO_ROLE, path, messageOf(error));
  }
  const { data } = infoSchema.safeParse(json);
  if (!data)
    throw unreadable(
      INFO_ROLE,
      path,
      `it should give each file's name an object of the strings ${FILE_TAGS.join(', ')}`,
    );
  return finder(new Map(Object.entries(data)), INFO_ROLE, path);
}

/** Reads CSV with the columns `filename,size`. */
export async function readFileSizes(path: string): Promise<(input: string) => number> {
  const { rows } = await readCsvFile(path, SIZES_ROLE);
  const table = findHeader(
    rows,
    (names: readonly string[]): boolean => names.includes('filename') && names.includes('size'),
  );
  if (!table) throw unreadable(SIZES_ROLE, path, 'no row names the columns, as filename,size does');
  const entries = table.rows.map(({ line, cells }: CsvRow): [string, number] => {
    const size = cells[table.names.indexOf('size')] ?? '';
    if (!/^\d+$/.test(size)) throw unreadable(SIZES_ROLE, path, `the size on line ${line} is not a whole number`);
    return [cells[table.names.indexOf('filename')] ?? '', Number(size)];
  });
  return finder(new Map(entries), SIZES_ROLE, path);
}
