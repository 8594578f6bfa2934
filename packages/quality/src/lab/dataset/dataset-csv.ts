import { type CsvRow, findHeader, parseCsv } from '@wave-mezzanine/media';
import { numberReader } from '../files/csv-numbers.js';
import { checked, fault, lineOf } from '../files/faults.js';
import { type Column, columnOf, repeatedName, voteColumns } from './csv-columns.js';
import { type Entry, entrySchemas } from './dataset-schema.js';

type Ballot = Map<string, (number | undefined)[]>;

const NO_VALUE = /^(|-|nan|n\/?a|#n\/a|null|none)$/i;
/** A spreadsheet's row of sums, which would otherwise count as a video. */
const SUMMARY = /^((grand )?total|sum|average|mean|median|count|std|stdev)s?:?$/i;
const REMEDY =
  'Name the columns reference, distorted and score, or give a column to each observer in place of the score.';

const isHeader = (names: readonly string[]): boolean =>
  columnOf(names, 'distorted') >= 0 && names.filter(Boolean).length > 1;
const idOf = (typed: string | undefined): string | number | undefined =>
  /^\d{1,15}$/.test(typed ?? '') ? Number(typed) : typed;

/** A row for each distorted video, or where a column names the observer, a row for each vote. */
export async function csvEntries(text: string, path: string, notes: string[]): Promise<Entry[]> {
  const table = await parseCsv(text, `the dataset "${path}"`);
  const headed = findHeader(table.rows, isHeader);
  if (!headed) throw fault(`"${path}"`, 'no row names a column "distorted"', REMEDY);
  const { header, names } = headed;
  const rows = headed.rows.filter(({ line, cells }: CsvRow): boolean => {
    const title = cells[columnOf(names, 'distorted')] || cells.find(Boolean)!;
    if (SUMMARY.test(title)) notes.push(`${lineOf(path, line)} is left out, as "${title}" is not a video.`);
    return !SUMMARY.test(title) && cells.join() !== header.cells.join();
  });
  if (rows.length === 0) throw fault(`"${path}"`, 'it lists no videos');
  if (repeatedName(names)) throw fault(lineOf(path, header.line), `two columns are called "${repeatedName(names)}"`);
  const places = new Map<Column, number>();
  const at = (column: Column): number => places.get(column) ?? places.set(column, columnOf(names, column)).get(column)!;
  const isRowAVote = at('observer') >= 0;
  if (isRowAVote && at('score') < 0)
    throw fault(lineOf(path, header.line), 'a column names the observer, but none is called "vote"');
  const { columns: votes, areGuessed } = isRowAVote
    ? { columns: [at('score')], areGuessed: false }
    : voteColumns(names, rows);
  if (areGuessed) {
    const observers = new Set(votes.map((index: number): string => header.cells[index]!));
    notes.push(`The dataset has no column of scores, so these are taken as observers: ${[...observers].join(', ')}.`);
  }
  const numeric = [...votes, at('score'), at('width'), at('height')];
  const read = numberReader(
    rows.flatMap(({ cells }: CsvRow): string[] => numeric.map((index: number): string => cells[index] ?? '')),
    table.delimiter,
  );
  const contents = new Map<string, number>();
  const videos = new Map<string, { entry: Entry; ballot: Ballot }>();

  for (const { line, cells } of rows) {
    const place = lineOf(path, line);
    if (cells.slice(names.length).some(Boolean)) {
      throw fault(
        place,
        'it has more cells than the header',
        'Put quotes around a name or a number that has a comma in it.',
      );
    }
    const cell = (column: Column): string | undefined => cells[at(column)]?.trim() || undefined;
    const number = (typed: string = '', what: string): number | undefined =>
      NO_VALUE.test(typed.trim()) ? undefined : read(typed, place, what);
    if (!cell('distorted')) throw fault(place, 'it names no distorted video');
    if (isRowAVote && !cell('observer')) throw fault(place, 'it names no observer');
    const name = cell('content') ?? cell('reference') ?? cell('distorted')!;
    if (!contents.has(name)) contents.set(name, contents.size);
    const key = JSON.stringify(isRowAVote ? [name, cell('reference'), cell('distorted')] : line);
    if (!videos.has(key)) {
      const size = { width: number(cell('width'), 'width'), height: number(cell('height'), 'height') };
      const shared = { content_id: idOf(cell('content')) ?? contents.get(name), yuv_fmt: cell('format'), ...size };
      const groundtruth = isRowAVote ? undefined : number(cell('score'), 'score');
      const reference = { ...shared, content_name: name, path: cell('reference') ?? '' };
      const distorted = { ...shared, asset_id: idOf(cell('asset')), path: cell('distorted'), groundtruth };
      videos.set(key, {
        entry: { ...checked(place, entrySchemas, { reference, distorted }), place },
        ballot: new Map(),
      });
    }
    const { ballot } = videos.get(key)!;
    for (const index of votes) {
      const observer = (isRowAVote ? cell('observer')! : header.cells[index]!.trim()).normalize();
      ballot.set(observer, [
        ...(ballot.get(observer) ?? []),
        number(cells[index], isRowAVote ? 'vote' : `vote under "${observer}"`),
      ]);
    }
  }
  return Array.from(videos.values(), ({ entry, ballot }: { entry: Entry; ballot: Ballot }): Entry =>
    ballot.size > 0 ? { ...entry, distorted: { ...entry.distorted, os: Object.fromEntries(ballot) } } : entry,
  );
}
