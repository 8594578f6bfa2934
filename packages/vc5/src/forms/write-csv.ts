import { barest } from '../tree/arrange.js';
import { RULES } from '../tree/classes.js';
import { type Chunk, chunkTagText, isChunk, isParent, type Item } from '../tree/tuple.js';
import { guard, guardTag } from './csv-guard.js';
import { nestingByTag } from './csv-nesting.js';
import type { Draft } from './draft.js';
import { DEPTH_COLUMN } from './read-csv.js';
import { writtenValue } from './written-value.js';

const COLUMNS = ['tag', 'type', 'size', 'count', 'value'];

const quoted = (cell: string): string => (/[",;\t\r\n]|^\s|\s$/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);

function rowOf(item: Item): Draft {
  const row: Draft = { line: 0, children: [] };
  if (isChunk(item)) return { ...row, tag: chunkTagText(item), isChunk: true };
  const { tag, type } = item;
  if (isParent(item)) return { ...row, tag, type: RULES.get(tag)?.type === type ? '' : type };
  return {
    ...row,
    tag,
    type,
    size: `${item.size}`,
    count: `${item.count ?? 0}`,
    value: writtenValue(item, 'CSV', /\0/),
  };
}

/** Writes the reference tools' five columns, and a sixth only where the tags do not tell how the rows nest. */
export function writeCsv(chunks: readonly Chunk[]): string {
  const parentByTag = nestingByTag();
  const rows: string[][] = [[...COLUMNS, DEPTH_COLUMN]];
  let tagsTell = true;

  function add(item: Item, parent: Draft | undefined, depth: number): void {
    const row = rowOf(item);
    const { tag = '', type = '', size = '', count = '', value = '' } = row;
    tagsTell &&= parentByTag(row) === parent;
    rows.push([quoted(guardTag(tag)), type, size, count, quoted(guard(value)), `${depth}`]);
    if ('children' in item) for (const child of item.children) add(child, row, depth + 1);
  }

  for (const item of barest(chunks)) add(item, undefined, 0);
  const text = rows.map((cells: string[]): string => `${(tagsTell ? cells.slice(0, -1) : cells).join()}\n`).join('');
  // Without a byte-order mark, Excel takes UTF-8 for a Windows code page.
  return /\P{ASCII}/u.test(text) ? `\ufeff${text}` : text;
}
