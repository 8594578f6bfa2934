import { describeValue } from '@wave-mezzanine/core';
import type { CsvDelimiter } from '@wave-mezzanine/media';
import { fault } from './faults.js';

type Mark = '.' | ',';

/** Such as 1,234, which is a thousand times more in one country than in another. */
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const NUMBER: Readonly<Record<Mark, RegExp>> = {
  '.': /^[+-]?(?=\.?\d)([1-9]\d{0,2}(,\d{3})+|\d*)(\.\d*)?(e[+-]?\d+)?$/i,
  ',': /^[+-]?(?=,?\d)([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d*)?(e[+-]?\d+)?$/i,
};

const tidy = (cell: string): string =>
  cell
    .normalize('NFKC')
    .trim()
    .replace('\u2212', '-')
    .replace(/(?<=\d)[ '’](?=\d{3}(?!\d))/g, '');

const marksOf = (text: string): Mark[] =>
  (['.', ','] as const).filter((mark: Mark): boolean => NUMBER[mark].test(text));

export const looksLikeNumber = (cell: string = ''): boolean => marksOf(tidy(cell)).length > 0;

export type NumberReader = (cell: string | undefined, place: string, what: string) => number;

/** Reads numbers as any country's spreadsheet writes them. All of the file's numeric `cells` show which country's. */
export function numberReader(cells: readonly (string | undefined)[], delimiter: CsvDelimiter): NumberReader {
  const shown = new Set(
    cells
      .map((cell: string = ''): Mark[] => marksOf(tidy(cell)))
      .flatMap((marks: Mark[]): Mark[] => (marks.length === 1 ? marks : [])),
  );
  return (cell: string = '', place: string, what: string): number => {
    const text = tidy(cell);
    let [mark] = marksOf(text);
    if (AMBIGUOUS.test(text)) {
      // Semicolons are what a spreadsheet uses where the comma is the decimal mark.
      const isPlain = shown.size === 0 && text.includes('.') && delimiter !== ';';
      mark = shown.size === 1 ? [...shown][0] : isPlain ? '.' : undefined;
      if (!mark) {
        throw fault(
          place,
          `the ${what} ${describeValue(cell)} could have a decimal mark or a thousands separator`,
          'Write numbers without thousands separators, and give this one a fourth decimal if it has three.',
        );
      }
    }
    const value = mark && Number(text.replaceAll(mark === '.' ? ',' : '.', '').replace(',', '.'));
    if (!Number.isFinite(value))
      throw fault(place, text === '' ? `the ${what} is missing` : `the ${what} ${describeValue(cell)} is not a number`);
    return value!;
  };
}

/** A column's name without its case, its unit in brackets, or its way of parting words. */
export const plainName = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[([].*/s, '')
    .replace(/[^\p{L}\p{N}]/gu, '');
