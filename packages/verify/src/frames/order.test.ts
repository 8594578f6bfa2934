import fc from 'fast-check';
import { expect, test } from 'vitest';
import { spansOf } from '@wave-mezzanine/core';
import { outOfOrder } from './order.js';

function longestRising(numbers) {
  const lengths = [];
  for (const number of numbers) lengths.push(1 + Math.max(0, ...lengths.filter((_, i) => numbers[i] < number)));
  return Math.max(0, ...lengths);
}

test('blames as few numbers as leave the rest rising', () => {
  fc.assert(
    fc.property(fc.uniqueArray(fc.integer({ min: 1, max: 30 })), (numbers) => {
      const blamed = outOfOrder(spansOf(numbers));
      const rest = numbers.filter((number) => !blamed.includes(number));
      expect(rest).toEqual(rest.toSorted((a, b) => a - b));
      expect(rest).toHaveLength(longestRising(numbers));
    }),
  );
});
