import { messageOf, MezzanineError, systemCodeOf } from '@wave-mezzanine/core';
import type { Info } from 'csv-parse';
import { readInput, statInput } from './input-file.js';
import { decodeText } from './text-file.js';

/** Where two fit equally well the earlier wins, because a file of tabs or semicolons may have decimal commas. */
const DELIMITERS = ['\t', ';', ','] as const;
const DEFAULT_MAX_BYTES = 64 * 2 ** 20;
const SAMPLE_LENGTH = 2 ** 16;
/** The first bytes of .xlsx and .ods files, and of .xls files. */
const WORKBOOK_STARTS = ['504b0304', 'd0cf11e0'];
const LINE_END = /\r\n|\r|\n/g;
const QUOTED_CELL = /(?<=^|[,;\t\r\n]) *"[^"]*(?:""[^"]*)*"/g;
const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t ]*(?=[\r\n]|$)/i;

export type CsvDelimiter = (typeof DELIMITERS)[number];

export interface CsvRow {
  /** The line on which the row starts, from 1. */
  readonly line: number;
  /** Rows may differ in length, and a spreadsheet may have added empty cells at the end. */
  readonly cells: readonly string[];
}

export interface CsvTable {
  readonly delimiter: CsvDelimiter;
  /** Every row that has something in it, including any title and header. */
  readonly rows: readonly CsvRow[];
}

export interface CsvOptions {
  /** Keeps the spaces around a cell that has no quotes. Those inside quotes are always kept. */
  readonly keepSpaces?: boolean | undefined;
  /** For a caller that knows its delimiter better than a count of the rows does. A `sep=` line still wins. */
  readonly delimiter?: CsvDelimiter | undefined;
  /** The largest file that `readCsvFile` opens. The default is 64 MiB. */
  readonly maxBytes?: number | undefined;
}

function notCsv(name: string, reason: string, remedy: string): MezzanineError {
  return new MezzanineError('INPUT_UNREADABLE', `Cannot read ${name}: ${reason}.`, { remedy });
}

/** The delimiter that divides the most rows into one same number of cells. */
function findDelimiter(text: string): CsvDelimiter {
  const lines = text.slice(0, SAMPLE_LENGTH).replace(QUOTED_CELL, '').split(LINE_END);
  let best: { delimiter: CsvDelimiter; rows: number } = { delimiter: ',', rows: 0 };
  for (const delimiter of DELIMITERS) {
    const rowsOfWidth = new Map<number, number>();
    for (const line of lines) {
      const width = line.split(delimiter).length;
      const rows = (rowsOfWidth.get(width) ?? 0) + 1;
      rowsOfWidth.set(width, rows);
      if (width > 1 && rows > best.rows) best = { delimiter, rows };
    }
  }
  return best.delimiter;
}

async function parseRows(text: string, name: string, delimiter: string, trim: boolean): Promise<CsvRow[]> {
  const { parse } = await import('csv-parse/sync');
  // A quote inside a cell, as in `55" TV`, is forgiven only where there is one: the parser then also forgives a lost quote.
  for (let relaxed = false; ; relaxed = true) {
    const rows: CsvRow[] = [];
    // The parser's own count of lines takes a CRLF inside quotes for two.
    let filledLines = 0;
    const take = (cells: string[], { empty_lines }: Info): undefined => {
      if (cells.some((cell: string): boolean => cell.trim() !== ''))
        rows.push({ line: 1 + filledLines + empty_lines, cells });
      filledLines += 1 + (cells.join().match(LINE_END)?.length ?? 0);
    };
    try {
      parse(text, {
        delimiter,
        trim,
        record_delimiter: ['\r\n', '\n', '\r'],
        relax_column_count: true,
        relax_quotes: relaxed,
        skip_empty_lines: true,
        on_record: take,
      });
      return rows;
    } catch (error) {
      const code = systemCodeOf(error) ?? '';
      if (code === 'INVALID_OPENING_QUOTE' && !relaxed) continue;
      const line = 1 + filledLines + ((error as Partial<Info>).empty_lines ?? 0);
      const fault = /QUOTE/.test(code) ? 'a quoted cell is not closed where it ends' : messageOf(error);
      throw notCsv(name, `in the row on line ${line}, ${fault}`, 'Close the quotes, and double any quote inside them.');
    }
  }
}

/** Parses CSV that is already decoded. `name` is what an error calls it, such as `the dataset "a.csv"`. */
export async function parseCsv(text: string, name: string, options: CsvOptions = {}): Promise<CsvTable> {
  if (text.includes('\0'))
    throw notCsv(name, 'it is not text', 'If it is a workbook, save it from the spreadsheet as CSV.');
  const [separatorLine = '', stated] = SEPARATOR_LINE.exec(text) ?? [];
  // Old DOS programs end a file with Ctrl-Z.
  const body = text.slice(
    separatorLine.length,
    /[\r\n]/.test(text.at(-2) ?? '') && text.endsWith('\x1a') ? -1 : undefined,
  );
  const wanted = stated ?? options.delimiter ?? findDelimiter(body);
  const delimiter = DELIMITERS.find((known: CsvDelimiter): boolean => known === wanted);
  if (!delimiter)
    throw notCsv(name, `its first line parts cells with "${wanted}"`, 'Save it with commas, semicolons or tabs.');
  return { delimiter, rows: await parseRows(body, name, delimiter, !options.keepSpaces) };
}

/** Reads CSV as spreadsheets save it. `role` is what an error calls the file, such as `dataset`. */
export async function readCsvFile(path: string, role: string, options: CsvOptions = {}): Promise<CsvTable> {
  const { maxBytes = DEFAULT_MAX_BYTES } = options;
  const { size } = await statInput(path, role);
  if (size > maxBytes)
    throw new MezzanineError(
      'LIMIT_EXCEEDED',
      `The ${role} "${path}" has ${size} bytes, and the limit is ${maxBytes}.`,
    );
  const [bytes, name] = [await readInput(path, role), `the ${role} "${path}"`];
  if (WORKBOOK_STARTS.includes(bytes.toString('hex', 0, 4)))
    throw notCsv(name, 'it is a workbook, not text', 'Save it from the spreadsheet as CSV.');
  return parseCsv(decodeText(bytes), name, options);
}

export interface HeadedRows {
  readonly header: CsvRow;
  /** The header's cells, trimmed and in lower case. */
  readonly names: readonly string[];
  /** The rows below the header. */
  readonly rows: readonly CsvRow[];
}

/** Finds the first row that `isHeader` accepts, and so passes over a title or notes above it. */
export function findHeader(
  rows: readonly CsvRow[],
  isHeader: (names: readonly string[], row: CsvRow) => boolean,
): HeadedRows | undefined {
  for (const [index, header] of rows.entries()) {
    const names = header.cells.map((cell: string): string => cell.trim().toLowerCase());
    if (isHeader(names, header)) return { header, names, rows: rows.slice(index + 1) };
  }
  return undefined;
}
