import { expect, test } from 'vitest';
import { fillGaps } from './frame-numbers.js';
import { planPairs, planPairsByTime } from './pair-plan.js';

const frames = (numbers, label = 'A', rate = 30) =>
  numbers.map((number) => (number ? { label, rate, number } : undefined));
const partners = (reference, distorted) =>
  planPairs(reference, distorted).map((pair) => [pair.frame, pair.distortedIndex]);

test('numbers unreadable pictures only where their count fits the gap', () => {
  const filled = fillGaps(frames([0, 2, 0, 4, 0, 7, 0]));
  expect(filled.map((frame) => frame?.number)).toEqual([1, 2, 3, 4, undefined, 7, 8]);
});

test('pairs across labels, unless the label tells the parts of a splice apart', () => {
  expect(partners(frames([1, 2]), frames([2], 'B'))).toEqual([[2, 0]]);
  expect(partners(frames([1]), [...frames([1], 'B'), ...frames([1])])).toEqual([[1, 1]]);
});

test('does not pair equal numbers at different rates', () => {
  expect(partners(frames([1, 2]), frames([1, 2], 'A', 60))).toEqual([]);
});

test('pairs different rates by the time that each number gives', () => {
  const [fast, slow] = [frames([1, 2, 3, 4, 5, 6, 7, 8], 'A', 59.94), frames([1, 2, 4], 'B', 23.976)];
  expect(planPairsByTime(fast, slow).map(({ frame }) => frame)).toEqual([1, 3, 8]);
  expect(planPairsByTime(slow, fast).map((pair) => [pair.frame, pair.distortedIndex])).toEqual([
    [1, 0],
    [2, 2],
    [4, 7],
  ]);
});

test('leaves out a picture that is too far out of order to hold', () => {
  const all = Array.from({ length: 40 }, (_, index) => index + 1);
  const paired = partners(frames(all), frames([...all.slice(1), 1])).map(([frame]) => frame);
  expect(paired).toEqual(all.slice(1));
});
