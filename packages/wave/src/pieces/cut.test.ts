import { createFormat } from '@wave-mezzanine/core';
import { expect, test } from 'vitest';
import { cutIntoPieces } from './cut.js';

test.each([
  ['29.97', 60, undefined, [1798]],
  ['29.97', 60, 60, [1798]],
  [25, 700, undefined, [7500, 7500, 2500]],
  [25, 700, 0, [17_500]],
  [25, 2.12, 1, [25, 28]],
  [25, 2.16, '00:00:01', [25, 25, 4]],
  [25, 0.4, 0.001, [4, 6]],
  [25, 0.04, 0.01, [1]],
])('%s fps for %s s, in pieces of %s s', (frameRate, duration, pieceLength, counts) => {
  let first = 0;
  expect(cutIntoPieces(createFormat({ frameRate, duration }), { pieceLength })).toEqual(
    counts.map((count) => ({ first: (first += count) - count, count })),
  );
});
