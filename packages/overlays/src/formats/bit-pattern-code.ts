import type { Grid } from '@wave-mezzanine/core';
import { BIT_PATTERN_COLUMNS, BIT_PATTERN_ROWS } from './layout.js';

/** What a bit pattern says. */
export interface BitPatternFields {
  readonly number: number;
  readonly frameCount: number;
  readonly rateThousandths: number;
  readonly width: number;
  readonly height: number;
}

/** In order, each least significant bit first. Together they fit the first data row. */
const FIELD_BITS: readonly (readonly [keyof BitPatternFields, number])[] = [
  ['number', 24],
  ['frameCount', 24],
  ['rateThousandths', 17],
  ['width', 13],
  ['height', 13],
];
const FIRST_COLUMN = 5;
const DATA_COLUMN = 7;
const LAST_COLUMN = 102;
const CALIBRATION_ROW = 2;
const DATA_ROW = 3;
/** The least by which every white calibration cell must outshine every black one, of 255. */
const MIN_CONTRAST = 40;

export function encodeBitPattern(fields: BitPatternFields): Grid {
  const cells = new Uint8Array(BIT_PATTERN_COLUMNS * BIT_PATTERN_ROWS);
  const set = (row: number, column: number, bit: number): void =>
    void (cells[row * BIT_PATTERN_COLUMNS + column] = bit);
  for (let column = FIRST_COLUMN; column <= LAST_COLUMN; column += 2) set(CALIBRATION_ROW, column, 1);
  set(DATA_ROW, FIRST_COLUMN + 1, 1);
  set(DATA_ROW + 1, FIRST_COLUMN, 1);
  let column = DATA_COLUMN;
  for (const [name, bits] of FIELD_BITS) {
    for (let bit = 0; bit < bits; bit++) set(DATA_ROW, column++, (fields[name] >> bit) & 1);
  }
  return { columns: BIT_PATTERN_COLUMNS, rows: BIT_PATTERN_ROWS, cells };
}

/** Reads a pattern from the brightness of its cells, 0 to 255. Gives nothing where the calibration row is absent. */
export function decodeBitPattern(brightness: (column: number, row: number) => number): BitPatternFields | undefined {
  let [dimmestWhite, brightestBlack] = [Infinity, -Infinity];
  for (let column = FIRST_COLUMN; column < LAST_COLUMN; column += 2) {
    dimmestWhite = Math.min(dimmestWhite, brightness(column, CALIBRATION_ROW));
    brightestBlack = Math.max(brightestBlack, brightness(column + 1, CALIBRATION_ROW));
  }
  if (!(dimmestWhite - brightestBlack >= MIN_CONTRAST)) return undefined;
  const threshold = (dimmestWhite + brightestBlack) / 2;
  const fields = { number: 0, frameCount: 0, rateThousandths: 0, width: 0, height: 0 };
  let column = DATA_COLUMN;
  for (const [name, bits] of FIELD_BITS) {
    for (let bit = 0; bit < bits; bit++) if (brightness(column++, DATA_ROW) > threshold) fields[name] |= 1 << bit;
  }
  return fields;
}
