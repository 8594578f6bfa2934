import { expect, test } from 'vitest';
import { Pcg64 } from './pcg64.js';
import { entropyOf } from './seed-sequence.js';

test('a seed becomes its code points, each of at least three digits', () => {
  expect(entropyOf('PN01')).toBe(80_078_048_049n);
  expect(entropyOf('a音😀')).toBe(97_38899_128512n);
});

test('a stretch drawn alone is that stretch of the sequence', () => {
  const random = new Pcg64(entropyOf('jump'));
  const [whole, part] = [new Float64Array(5000), new Float64Array(100)];
  random.uniform(0, whole);
  random.uniform(4321, part);
  expect(part).toEqual(whole.slice(4321, 4421));
  expect(new Set(whole).size).toBe(whole.length);
});
