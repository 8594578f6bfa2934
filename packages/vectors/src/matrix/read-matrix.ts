import { describeValue, type JobControls, MezzanineError } from '@wave-mezzanine/core';
import { type CsvRow, findHeader, readCsvFile } from '@wave-mezzanine/media';
import { type Column, COLUMNS, REQUIRED_COLUMNS, Row } from './row.js';

const MAX_BYTES = 2 ** 20;

/** Case, spaces and underscores do not tell columns apart. */
const folded = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
const columnNamed = (name: string): Column | undefined =>
  COLUMNS.find((column: Column): boolean => folded(column) === folded(name));

export async function readMatrix(path: string, onNotice: JobControls['onNotice']): Promise<Row[]> {
  const fault = (reason: string): MezzanineError =>
    new MezzanineError('INVALID_OPTION', `The matrix "${path}" ${reason}.`);
  const { rows } = await readCsvFile(path, 'matrix', { maxBytes: MAX_BYTES });
  const table = findHeader(rows, (names: readonly string[]): boolean => names.filter(columnNamed).length > 1);
  if (!table) throw fault('has no row that names its columns, such as "Stream ID"');
  const { header } = table;
  const columns = header.cells.map(columnNamed);
  const missing = REQUIRED_COLUMNS.find((column: Column): boolean => !columns.includes(column));
  if (missing) throw fault(`has no column "${missing}" in its header, on line ${header.line}`);
  for (const [index, name] of header.cells.entries()) {
    const column = columns[index];
    if (column && columns.indexOf(column) < index)
      throw fault(`has the column "${column}" twice, on line ${header.line}`);
    if (!column && name.trim() !== '')
      onNotice?.({
        code: 'COLUMN_IGNORED',
        message: `The matrix's column ${describeValue(name)} is not known, and has no effect.`,
      });
  }
  const width = header.cells.findLastIndex((name: string): boolean => name.trim() !== '') + 1;
  const rowOf = ({ line, cells }: CsvRow): Row => {
    const named = columns.flatMap((column: Column | undefined, index: number): [Column, string][] =>
      column ? [[column, cells[index] ?? '']] : [],
    );
    const row = new Row({ line, cells: Object.fromEntries(named) });
    // A decimal comma without quotes pushes every later cell into the wrong column.
    if (cells.slice(width).join('').trim() !== '')
      throw new MezzanineError('INVALID_OPTION', `${row.place} has more cells than the header has columns.`);
    return row;
  };
  const isData = ({ cells }: CsvRow): boolean => !cells[0]?.startsWith('#') && cells.join() !== header.cells.join();
  const data = table.rows.filter(isData).map(rowOf);
  if (data.length === 0) throw fault('has no rows below its header');
  return data;
}
