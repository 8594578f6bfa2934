import fc from 'fast-check';
import { Fraction } from 'fraction.js';
import { expect, test } from 'vitest';
import { passesOf } from './passes.js';

test('every frame shows the source at (seek + t) modulo its length', () => {
  const milliseconds = (min, max) => fc.integer({ min, max }).map((ms) => new Fraction(ms, 1000));
  const halves = (length) => [0, 1].map((half) => ({ start: length.mul(half, 2), length: length.div(2) }));
  const rates = fc.constantFrom('25', '30000/1001', '25/2').map((rate) => new Fraction(rate));
  fc.assert(
    fc.property(milliseconds(20, 3000), milliseconds(0, 19), rates, fc.nat(50), (length, seek, rate, first) => {
      const times = [
        ...passesOf({ length, still: false, parts: halves(length) }, seek, rate, { first, count: 100 }),
      ].flatMap((pass) =>
        Array.from({ length: pass.count }, (_, i) => pass.sourceTime.add(rate.inverse().mul(i)).toFraction()),
      );
      expect(times).toEqual(
        Array.from({ length: 100 }, (_, i) =>
          rate
            .inverse()
            .mul(first + i)
            .add(seek)
            .mod(length)
            .toFraction(),
        ),
      );
    }),
    { seed: 3 },
  );
});
