import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { MezzanineError, toMezzanineError } from '@wave-mezzanine/core';
import { readTextFile } from '@wave-mezzanine/media';
import { locate } from './locate.js';
import type { NamedPair } from './open-pair.js';
import { parseRawFormat } from './pictures/open-video.js';

const FIELD = /"([^"]*)"|'([^']*)'(?!\S)|(\S+)/g;
const REMEDY =
  'Write "reference distorted" or "format width height reference distorted", with quotes around a name that has spaces.';

const isPair = (fields: readonly string[]): boolean => fields.length === 2 || fields.length === 5;

function fieldsOf(line: string): string[] {
  // A spreadsheet parts its cells with tabs, and does not quote spaces.
  const cells = line.split(/ *\t\s*/).map((cell: string): string => cell.replace(/^"(.*)"$/, '$1'));
  if (isPair(cells)) return cells;
  return Array.from(line.matchAll(FIELD), (match: RegExpMatchArray): string => match[1] ?? match[2] ?? match[3]!);
}

/** Reads and checks a whole list, so that a slip in its last line shows before the work starts. */
export async function readBatchList(path: string): Promise<NamedPair[]> {
  const find = (name: string): string => [name, locate('', name), locate(dirname(path), name)].find(existsSync) ?? name;
  const lines = (await readTextFile(path, 'list of pairs')).split(/\r\n|[\r\n]/);
  const pairs = lines.flatMap((typed: string, index: number): NamedPair[] => {
    const line = typed.trim();
    if (line === '' || line.startsWith('#')) return [];
    const place = `Line ${index + 1} of "${path}"`;
    const fields = fieldsOf(line);
    if (!isPair(fields)) {
      throw new MezzanineError('INVALID_OPTION', `${place} does not have two or five fields.`, { remedy: REMEDY });
    }
    const raw = fields.length === 5 ? { pixelFormat: fields[0], size: `${fields[1]}x${fields[2]}` } : {};
    try {
      parseRawFormat(raw);
    } catch (error) {
      throw toMezzanineError(error, 'INVALID_OPTION', place);
    }
    return [{ ...raw, reference: find(fields.at(-2)!), distorted: find(fields.at(-1)!) }];
  });
  if (pairs.length === 0) throw new MezzanineError('INVALID_OPTION', `"${path}" lists no pairs.`, { remedy: REMEDY });
  return pairs;
}
