import { describeValue } from '@wave-mezzanine/core';
import { type CsvDelimiter, type CsvRow, findHeader, type HeadedRows, parseCsv } from '@wave-mezzanine/media';
import type { Faults } from '../check/faults.js';
import { INTRINSIC, usualType } from '../tree/classes.js';
import { LIMITS, readingLimits, tooManyTuples } from '../tree/limits.js';
import { familyOf } from '../tree/types.js';
import { unguard, unguardTag } from './csv-guard.js';
import { nestingByTag } from './csv-nesting.js';
import { type Draft, FIELD_NAMES, namesChunk } from './draft.js';

export const DEPTH_COLUMN = 'depth';
/** Room for a title and the header. */
const HEADING_ROWS = 100;

const isHeader = (names: readonly string[]): boolean => names.includes('tag') && names.includes('value');

/** Parsing is slow enough that a file far past the limit is better refused by a count of the rows with something in them. */
function refuseTooManyRows(text: string, file: string): void {
  let [rows, isQuoted, isNewRow] = [0, false, true];
  for (let at = 0; at < text.length; at++) {
    const character = text[at]!;
    if (character === '"') isQuoted = !isQuoted;
    else if (character === '\n' || character === '\r') isNewRow ||= !isQuoted;
    else if (isNewRow && !',;\t '.includes(character)) {
      isNewRow = false;
      if (character !== '#' && ++rows > LIMITS.tuples + HEADING_ROWS) throw tooManyTuples(file);
    }
  }
}

/** Spaces around a text are part of it, unless the header shows that the writer puts them around every cell. */
async function readTable(text: string, file: string): Promise<[HeadedRows | undefined, CsvDelimiter]> {
  // The header is a surer guide to the delimiter than the rows, which may be short and hold any text.
  const delimiter = /\btag"? *([,;\t]) *"?type\b/i.exec(text)?.[1] as CsvDelimiter | undefined;
  const headerLine = /^.*\btag\b.*$/im.exec(text)?.[0] ?? '';
  const keepSpaces = !/(^|[,;\t]) | ([,;\t]|$)/.test(headerLine);
  const table = await parseCsv(text, `"${file}"`, { delimiter, keepSpaces });
  return [findHeader(table.rows, isHeader), table.delimiter];
}

/** Undoes what a spreadsheet or an editor does to a value, where that leaves no doubt. */
function asTyped({ value = '', size }: Draft, type: string, delimiter: CsvDelimiter): string {
  const family = familyOf(type);
  if (family === 'text') {
    const readings = [value, value.replaceAll('\r\n', '\n'), value.trim()];
    return readings.find((reading: string): boolean => Buffer.byteLength(reading) === Number(size)) ?? value;
  }
  if (family !== 'float' && family !== 'integer') return value;
  // Semicolons go with decimal commas. Elsewhere 1,234 could be a thousand, and is left to be refused.
  const decimalComma = delimiter === ';' ? /(?<=\d),(?=\d)/g : /(?<=\d),(?=\d)(?!\d{3}\b)|(?<=\b0),(?=\d)/g;
  return value.replace(decimalComma, '.').replaceAll('\u2212', '-');
}

function draftOf({ line, cells }: CsvRow, names: readonly string[]): Draft {
  const draft: Draft = { line, children: [] };
  for (const name of FIELD_NAMES) {
    const cell = cells[names.indexOf(name)] ?? '';
    if (name === 'tag') draft.tag = unguardTag(cell).length === 4 ? unguardTag(cell) : unguardTag(cell.trim());
    else draft[name] = name === 'value' ? unguard(cell) : cell.trim();
  }
  draft.isChunk = namesChunk(draft);
  return draft;
}

export async function readCsv(text: string, faults: Faults): Promise<Draft[]> {
  refuseTooManyRows(text, faults.file);
  const [table, delimiter] = await readTable(text, faults.file);
  if (!table) {
    faults.add('broken', 1, '', 'no row names the columns, as tag,type,size,count,value does');
    return [];
  }
  const { names, rows, header } = table;
  for (const name of [...FIELD_NAMES, DEPTH_COLUMN])
    if (names.indexOf(name) !== names.lastIndexOf(name))
      faults.add('broken', header.line, '', `two columns are named "${name}"`);
  const [withinLimits, parentByTag] = [readingLimits(faults.file), nestingByTag()];
  const top: Draft[] = [];
  const depths = new Map<Draft | undefined, number>();
  const lastAtDepth: Draft[] = [];

  for (const row of rows) {
    if (row.cells[names.indexOf('tag')]?.trimStart().startsWith('#')) continue;
    const draft = draftOf(row, names);
    const refuse = (message: string): void => faults.add('broken', row.line, draft.tag ?? '', message);
    const stray = row.cells.find((cell: string, index: number): boolean => !names[index] && cell.trim() !== '');
    if (stray !== undefined) refuse(`${describeValue(stray)} is in no column, so a value may lack its quotes`);

    let parent: Draft | undefined | null;
    if (names.includes(DEPTH_COLUMN)) {
      const stated = row.cells[names.indexOf(DEPTH_COLUMN)]?.trim() ?? '';
      if (/^\d+$/.test(stated) && Number(stated) <= lastAtDepth.length) lastAtDepth.length = Number(stated);
      else refuse(`its depth, ${describeValue(stated)}, should be a number from 0 to ${lastAtDepth.length}`);
      parent = lastAtDepth.at(-1);
      lastAtDepth.push(draft);
    } else parent = parentByTag(draft);
    if (parent === null) {
      faults.add('warning', row.line, draft.tag ?? '', 'it is left out, as the reference tools leave it out');
      continue;
    }
    depths.set(draft, (depths.get(parent) ?? 0) + 1);
    withinLimits(depths.get(draft)!);
    draft.value = asTyped(draft, draft.type || (usualType(parent?.tag ?? INTRINSIC, draft.tag ?? '') ?? ''), delimiter);
    (parent?.children ?? top).push(draft);
  }
  return top;
}
