import type { CsvRow } from '@wave-mezzanine/media';
import { looksLikeNumber, plainName } from '../files/csv-numbers.js';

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
  score: ['dmos', 'mos', 'groundtruth', 'score', 'subjectivescore', 'label', 'vote'],
  observer: ['observer', 'viewer', 'subject', 'observerid', 'viewerid', 'subjectid'],
  content: ['content', 'contentid', 'contentname'],
  asset: ['assetid', 'id'],
  width: ['width'],
  height: ['height'],
  format: ['yuvfmt', 'pixelformat', 'pixfmt', 'format'],
} as const;

export type Column = keyof typeof COLUMNS;

const KNOWN_NAMES: readonly string[] = Object.values(COLUMNS).flat();
/** Such as `vote 1` or `Observer Ann`, but not `Subjective rank`. */
const VOTE_NAME = /^(vote|observer|viewer|subject|os)[\s_#-]*\d|^(vote|observer|viewer)[\s_:-]+(?!count)\S/i;

/** -1 where there is no such column. */
export function columnOf(names: readonly string[], column: Column): number {
  const plain = names.map(plainName);
  return (
    COLUMNS[column].map((name: string): number => plain.indexOf(name)).find((index: number): boolean => index >= 0) ??
    -1
  );
}

export function repeatedName(names: readonly string[]): string | undefined {
  return names
    .map(plainName)
    .find(
      (name: string, index: number, all: string[]): boolean => KNOWN_NAMES.includes(name) && all.indexOf(name) < index,
    );
}

/** The columns that are named as votes. Where none is, and there is no score, every other column of numbers is taken. */
export function voteColumns(
  names: readonly string[],
  rows: readonly CsvRow[],
): { columns: number[]; areGuessed: boolean } {
  const unknown = [...names.keys()].filter(
    (index: number): boolean => names[index] !== '' && !KNOWN_NAMES.includes(plainName(names[index]!)),
  );
  const named = unknown.filter((index: number): boolean => VOTE_NAME.test(names[index]!));
  if (named.length > 0 || columnOf(names, 'score') >= 0) return { columns: named, areGuessed: false };
  const columns = unknown.filter((index: number): boolean =>
    rows.some(({ cells }: CsvRow): boolean => looksLikeNumber(cells[index])),
  );
  return { columns, areGuessed: columns.length > 0 };
}
