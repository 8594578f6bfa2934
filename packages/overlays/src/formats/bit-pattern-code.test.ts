import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeBitPattern, encodeBitPattern } from './bit-pattern-code.js';

const bits = (count) => fc.nat(2 ** count - 1);
const fields = fc.record(
  { number: bits(24), frameCount: bits(24), rateThousandths: bits(17), width: bits(13), height: bits(13) },
  { noNullPrototype: true },
);

test('the cells are those of the format, and read back at any contrast', () => {
  fc.assert(
    fc.property(fields, fc.integer({ min: 60, max: 230 }), (written, contrast) => {
      const { cells } = encodeBitPattern(written);
      const lowestFirst = (value, width) => [...value.toString(2).padStart(width, '0')].reverse().join('');
      const data = Object.values(written)
        .map((value, i) => lowestFirst(value, [24, 24, 17, 13, 13][i]))
        .join('');
      const rows = ['', '', '10'.repeat(49), `01${data}`, '10', ''].map((row) => `00000${row}`.padEnd(106, '0'));
      expect(cells.join('')).toBe(rows.join(''));
      expect(decodeBitPattern((column, row) => 20 + contrast * cells[row * 106 + column])).toEqual(written);
    }),
    { seed: 4 },
  );
});

test('a picture without a pattern reads as none', () => expect(decodeBitPattern(() => 128)).toBeUndefined());
