import { type CsvRow, findHeader, parseCsv } from '@wave-mezzanine/media';
import { numberReader, plainName } from '../files/csv-numbers.js';
import { checked, fault, lineOf } from '../files/faults.js';
import { type Entry, entrySchemas } from './dataset-schema.js';

/** The names that each column may have, as `plainName` writes them. The earlier wins. */
const COLUMNS = {
  reference: ['reference', 'ref', 'refpath', 'referencepath', 'referencevideo', 'refvideo', 'source', 'original'],
  distorted: [
    'distorted',
    'dis',
    'dispath',
    'distortedpath',
    'distortedvideo',
    'disvideo',
    'encode',
    'video',
    'path',
    'file',
  ],
  score: ['dmos', 'mos', 'groundtruth', 'score', 'label'],
  content: ['content', 'contentid', 'contentname'],
  asset: ['assetid', 'id'],
  width: ['width'],
  height: ['height'],
  format: ['yuvfmt', 'pixelformat', 'pixfmt', 'format'],
} as const;
type Column = keyof typeof COLUMNS;

const KNOWN_NAMES: readonly string[] = Object.values(COLUMNS).flat();
const VOTE_NAME = /^(vote|observer|viewer|subject|os)(?!s$|count$)/;
const NO_VOTE = /^(|-|nan|n\/?a|#n\/a|null|none)$/i;
const REMEDY =
  'Name the columns reference, distorted and score, or give a column to each observer in place of the score.';

const columnOf = (names: readonly string[], column: Column): number | undefined =>
  COLUMNS[column]
    .map((name: string): number => names.map(plainName).indexOf(name))
    .find((index: number): boolean => index >= 0);

/** Those that are named as votes, or where none is and there is no score, every column that is not known. */
function voteColumns(names: readonly string[]): number[] {
  const where = (test: (name: string) => boolean): number[] =>
    names.flatMap((name: string, index: number): number[] => (test(plainName(name)) ? [index] : []));
  const named = where((name: string): boolean => VOTE_NAME.test(name));
  if (named.length > 0 || columnOf(names, 'score') !== undefined) return named;
  return where((name: string): boolean => name !== '' && !KNOWN_NAMES.includes(name));
}

/** A row for each distorted video. Columns that share an observer's name are that observer's repeats. */
export async function csvEntries(text: string, path: string, notes: string[]): Promise<Entry[]> {
  const table = await parseCsv(text, `the dataset "${path}"`);
  const isHeader = (names: readonly string[]): boolean =>
    columnOf(names, 'distorted') !== undefined && names.filter(Boolean).length > 1;
  const headed = findHeader(table.rows, isHeader);
  if (!headed) throw fault(`"${path}"`, 'no row names a column "distorted"', REMEDY);
  const { header, names } = headed;
  const rows = headed.rows.filter(({ cells }: CsvRow): boolean => cells.join() !== header.cells.join());
  if (rows.length === 0) throw fault(`"${path}"`, 'it lists no videos');
  const twice = names
    .map(plainName)
    .find(
      (name: string, index: number, all: string[]): boolean => KNOWN_NAMES.includes(name) && all.indexOf(name) < index,
    );
  if (twice) throw fault(lineOf(path, header.line), `two columns are called "${twice}"`);
  const votes = voteColumns(names);
  const observers = votes.map((index: number): string => header.cells[index]!.trim());
  if (votes.some((index: number): boolean => !VOTE_NAME.test(plainName(names[index]!)))) {
    notes.push(
      `The dataset has no column of scores, so these are taken as observers: ${[...new Set(observers)].join(', ')}.`,
    );
  }
  const at = new Map(
    Object.keys(COLUMNS).map((column: string): [string, number] => [column, columnOf(names, column as Column) ?? -1]),
  );
  const numeric = [...votes, at.get('score')!, at.get('width')!, at.get('height')!];
  const read = numberReader(
    rows.flatMap(({ cells }: CsvRow): string[] => numeric.map((index: number): string => cells[index] ?? '')),
    table.delimiter,
  );
  const width = names.findLastIndex(Boolean) + 1;
  const contents = new Map<string, number>();

  return rows.map(({ line, cells }: CsvRow): Entry => {
    const place = lineOf(path, line);
    if (cells.slice(Math.max(width, header.cells.length)).some(Boolean)) {
      throw fault(
        place,
        'it has more cells than the header',
        'Put quotes around a name or a number that has a comma in it.',
      );
    }
    const cell = (column: Column): string | undefined => cells[at.get(column)!]?.trim() || undefined;
    const number = (typed: string = '', what: string): number | undefined =>
      NO_VOTE.test(typed.trim()) ? undefined : read(typed, place, what);
    const id = (typed: string | undefined): string | number | undefined =>
      /^\d{1,15}$/.test(typed ?? '') ? Number(typed) : typed;
    if (!cell('distorted')) throw fault(place, 'it names no distorted video');
    const name = cell('content') ?? cell('reference') ?? cell('distorted')!;
    if (!contents.has(name)) contents.set(name, contents.size);
    const shared = {
      content_id: id(cell('content')) ?? contents.get(name),
      ...{ yuv_fmt: cell('format'), width: number(cell('width'), 'width'), height: number(cell('height'), 'height') },
    };
    const os = new Map(observers.map((observer: string): [string, unknown[]] => [observer, []]));
    votes.forEach(
      (index: number, order: number): void =>
        void os.get(observers[order]!)!.push(number(cells[index], `vote of ${observers[order]}`)),
    );
    const entry = {
      reference: { ...shared, content_name: name, path: cell('reference') ?? '' },
      distorted: {
        ...{
          ...shared,
          asset_id: id(cell('asset')),
          path: cell('distorted'),
          groundtruth: number(cell('score'), 'score'),
        },
        os: votes.length > 0 ? Object.fromEntries(os) : undefined,
      },
    };
    return { ...checked(place, entrySchemas, entry), place };
  });
}
