import { describeValue, MezzanineError, type Size } from '@wave-mezzanine/core';
import { Fraction } from 'fraction.js';

export const REQUIRED_COLUMNS = [
  'Stream ID',
  'mezzanine radius',
  'pic timing',
  'VUI timing',
  'sample entry',
  'CMAF frag dur',
  'frag_type',
  'framerate',
  'bitrate',
  'duration',
  'wave_profile',
] as const;

export const COLUMNS = [
  ...REQUIRED_COLUMNS,
  'init constraints',
  'resolution',
  'cmaf_profile',
  'cenc',
  'sar',
  'mezzanine_prefix_25HZ',
  'mezzanine_prefix_30HZ',
  'HLG SEI',
  'audio codec',
  'edit list',
  'trun version',
  'chunks',
] as const;

export type Column = (typeof COLUMNS)[number];

/** A row of a matrix as it was typed. */
export interface RowText {
  /** In the file, from 1. */
  readonly line: number;
  readonly cells: Readonly<Partial<Record<Column, string>>>;
}

// A spreadsheet saves TRUE and FALSE in its own language.
const TRUE = /^(true|1|yes|wahr|vrai|verdadero|vero|verdadeiro|waar|sant|sand|sann|tosi|prawda|pravda|igaz|истина)$/;
const FALSE = /^(false|0|no|falsch|faux|falso|onwaar|falskt|falsk|usann|epätosi|fałsz|nepravda|hamis|ложь)$/;
/** What a spreadsheet makes of `1/1`. Other ratios turn into dates that depend on the country. */
const FIRST_OF_JANUARY =
  /^(0?1[-./ ]+jan\w*\.?|jan\w*[-./ ]+0?1|0?1[-./]0?1[-./](\d\d|\d{4})?|\d{4}[-./]0?1[-./]0?1|1月1日)$/;

/** Reads the cells of a row. Every error names the row and the column. */
export class Row implements RowText {
  readonly line: number;
  readonly cells: RowText['cells'];

  constructor({ line, cells }: RowText) {
    [this.line, this.cells] = [line, cells];
  }

  get place(): string {
    return `Row ${describeValue(this.text('Stream ID'))} (line ${this.line})`;
  }

  fault(column: Column, reason: string, remedy?: string): MezzanineError {
    return new MezzanineError('INVALID_OPTION', `${this.place}, column "${column}": ${reason}.`, { remedy });
  }

  unexpected(column: Column, expected: string, remedy?: string): MezzanineError {
    const text = this.text(column);
    return this.fault(
      column,
      `expected ${expected}, but ${text === '' ? 'it is empty' : `found ${describeValue(text)}`}`,
      remedy,
    );
  }

  /** Empty where the matrix has no such column. */
  text(column: Column): string {
    return (this.cells[column] ?? '').replace(/\p{Cf}/gu, '').trim();
  }

  word(column: Column): string {
    return this.text(column).normalize('NFKC').toLowerCase();
  }

  choice<Choice extends string>(column: Column, choices: readonly Choice[], fallback?: Choice): Choice {
    const word = this.word(column).replace(/[\s-]+/g, '_') || fallback;
    const found = choices.find((choice: Choice): boolean => choice === word);
    if (found === undefined) throw this.unexpected(column, `one of ${choices.join(', ')}`);
    return found;
  }

  flag(column: Column, fallback?: boolean): boolean {
    const word = this.word(column);
    if (word === '' && fallback !== undefined) return fallback;
    if (!TRUE.test(word) && !FALSE.test(word)) throw this.unexpected(column, 'TRUE or FALSE');
    return TRUE.test(word);
  }

  /** A decimal with a point or a comma, or a fraction. */
  positive(column: Column): Fraction {
    const text = this.numeral(column)
      .replace(',', '.')
      .replace(/\s*[/⁄]\s*/, '/');
    const value = /^(\d{1,9}|\d{0,9}\.\d{1,15}|\d{1,9}\/[1-9]\d{0,8})$/.test(text) ? new Fraction(text) : undefined;
    if (!value?.gt(0)) throw this.unexpected(column, 'a number above zero');
    return value;
  }

  /** It may have its thousands set apart, and decimals that are zero. */
  whole(column: Column, least: number, most: number, fallback?: number): number {
    const word = this.numeral(column);
    if (word === '' && fallback !== undefined) return fallback;
    const digits = /^([1-9]\d{0,2}[.,' ’]\d{3}|\d+)([.,]0{1,2})?$/.exec(word)?.[1]?.replace(/\D/, '');
    const value = Number(digits ?? NaN);
    if (!(value >= least && value <= most)) throw this.unexpected(column, `a whole number from ${least} to ${most}`);
    return value;
  }

  /** Reads the `WxH` at the end of a cell. */
  size(column: Column, expected: string): Size {
    const [width = 0, height = 0] =
      /(?:^|_)(\d{1,5})\s*[x×]\s*(\d{1,5})$/.exec(this.word(column))?.slice(1).map(Number) ?? [];
    if (width < 16 || height < 16 || width % 2 > 0 || height % 2 > 0)
      throw this.unexpected(column, `${expected}, with even sides`);
    return { width, height };
  }

  /** In lowest terms, and square by default. */
  ratio(column: Column): Size {
    const word = this.word(column);
    if (['', '1'].includes(word) || FIRST_OF_JANUARY.test(word)) return { width: 1, height: 1 };
    // A spreadsheet saves 4:3 as the time 04:03:00.
    const [width, height] = /^(\d{1,4})\s*[/:]\s*(\d{1,4})(?::00)?$/.exec(word)?.slice(1).map(Number) ?? [];
    if (!width || !height)
      throw this.unexpected(column, 'a ratio such as 4/3', 'If a spreadsheet has made it a date, type it as 4:3.');
    const { n, d } = new Fraction(width, height);
    return { width: Number(n), height: Number(d) };
  }

  /** Text that becomes part of a file's name. */
  namePart(column: Column): string {
    if (/[/\\\p{Cc}]/u.test(this.text(column))) throw this.unexpected(column, 'part of a name, with no folder');
    return this.text(column);
  }

  /** Spells out a spreadsheet's scientific form, such as `1.92E+00`. */
  private numeral(column: Column): string {
    const word = this.word(column);
    return /^\d([.,]\d+)?e[+-]?\d+$/.test(word) ? String(Number(word.replace(',', '.'))) : word;
  }
}
