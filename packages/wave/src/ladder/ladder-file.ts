import { describeValue, messageOf } from '@wave-mezzanine/core';
import { readTextFile, statInput } from '@wave-mezzanine/media';
import { z } from 'zod';
import { checkEntry, entryPlace, invalidLadder, type Ladder, type LadderEntry } from './ladder.js';

const MAX_BYTES = 1_000_000;
const ROW = '[rate, seconds, "HH:MM:SS", label, variants, secondAudio]';
const FORM = `A ladder is {"WxH": [${ROW}, ...]}.`;

const textOrNumber = z.union([z.string(), z.number()]);
const rowSchema = z.tuple([textOrNumber, textOrNumber, textOrNumber, z.string(), z.number(), z.boolean()]);

function checkSize(bytes: number, name: string): void {
  if (bytes > MAX_BYTES) throw invalidLadder(name, `it has ${bytes} bytes, and a ladder may have at most 1 MB.`);
}

function parseTable(text: string, name: string): Record<string, unknown> {
  let table: unknown;
  try {
    table = JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const line = position === undefined ? '' : `, line ${text.slice(0, Number(position)).split('\n').length}`;
    throw invalidLadder(name + line, `it is not JSON (${messageOf(error).replace(/\s+/g, ' ')}).`, FORM);
  }
  if (typeof table !== 'object' || table === null || Array.isArray(table))
    throw invalidLadder(name, 'it is not a table of resolutions.', FORM);
  return table as Record<string, unknown>;
}

/** JSON.parse would keep only the last of them, and streams would go missing without a word. */
function refuseRepeatedKeys(text: string, name: string): void {
  const seen = new Set<string>();
  for (const [, key = '', colon] of text.matchAll(/"((?:[^"\\]|\\.)*)"\s*(:?)/g)) {
    if (!colon) continue;
    if (seen.has(key)) throw invalidLadder(name, `${key} is listed twice.`, 'Put all its entries in one list.');
    seen.add(key);
  }
}

function parseRows(rows: unknown, name: string, resolution: string): LadderEntry[] {
  if (!Array.isArray(rows))
    throw invalidLadder(`${name}, ${resolution}`, `expected a list of entries but found ${describeValue(rows)}.`, FORM);
  return rows.map((row: unknown, index: number): LadderEntry => {
    const place = entryPlace(name, resolution, index + 1);
    const { data } = rowSchema.safeParse(row);
    if (!data) throw invalidLadder(place, `expected ${ROW} but found ${describeValue(row)}.`);
    const [frameRate, duration, seek, label, variants, secondAudio] = data;
    const entry = { resolution, frameRate, duration, seek, label, variants, secondAudio };
    checkEntry(entry, place);
    return entry;
  });
}

/** Reads a ladder in WAVE's JSON form. `name` is what errors call it. */
export function parseLadder(json: string, name: string = 'the ladder'): Ladder {
  checkSize(Buffer.byteLength(json), name);
  const entries = Object.entries(parseTable(json, name)).flatMap(
    ([resolution, rows]: [string, unknown]): LadderEntry[] => parseRows(rows, name, resolution),
  );
  refuseRepeatedKeys(json, name);
  return { name, entries };
}

/** Reads a ladder file, in UTF-8, UTF-16 or Windows-1252. */
export async function readLadder(path: string): Promise<Ladder> {
  checkSize((await statInput(path, 'ladder')).size, path);
  return parseLadder(await readTextFile(path, 'ladder'), path);
}
