import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createFormat } from '../format/stream-format.js';
import { parseFrameRate, rateText } from './frame-rate.js';
import { framesIn, sampleOfFrame, timeOfFrame } from './frame-time.js';
import { clockText, parseSeconds } from './seconds.js';

fc.configureGlobal({ seed: 1, numRuns: 500 });
const rates = fc
  .oneof(
    fc.integer({ min: 10, max: 120 }).map(String),
    fc.integer({ min: 11, max: 120 }).map((n) => `${n}000/1001`),
    fc.integer({ min: 20, max: 240 }).map((n) => `${n}/2`),
  )
  .map(parseFrameRate);
const indexes = fc.integer({ min: 0, max: 860_000 });

test.each([
  ['29.97', 30000, 1001, '29.97'],
  [' 29,970 ', 30000, 1001, '29.97'],
  [29.97, 30000, 1001, '29.97'],
  [30000 / 1001, 30000, 1001, '29.97'],
  ['14.985', 15000, 1001, '14.985'],
  ['23.98', 24000, 1001, '23.976'],
  ['119.88', 120000, 1001, '119.88'],
  ['25/2', 25, 2, '12.5'],
  ['12.50', 25, 2, '12.5'],
  ['30.00', 30, 1, '30'],
  ['60 / 2', 30, 1, '30'],
])('the rate %j is %i/%i', (typed, numerator, denominator, text) => {
  expect(parseFrameRate(typed)).toEqual({ numerator, denominator });
  expect(rateText(parseFrameRate(typed))).toBe(text);
});

test.each(['', 'fast', '30/0', '-30', '15*2', '3e1', NaN])('the rate %j is refused', (typed) => {
  expect(() => parseFrameRate(typed)).toThrow(expect.objectContaining({ code: 'INVALID_OPTION' }));
});

test('a rate reads back from its text', () => {
  fc.assert(fc.property(rates, (rate) => void expect(parseFrameRate(rateText(rate))).toEqual(rate)));
});

test.each([
  ['00:01:25', 85],
  ['1:25.5', 85.5],
  ['100:00:00', 360_000],
  ['2,5', 2.5],
  ['.5', 0.5],
  ['200ms', 0.2],
  ['1500us', 0.0015],
])('the time %j is %d s', (typed, seconds) => expect(parseSeconds(typed, 'it').valueOf()).toBe(seconds));

test.each(['-1', '1:60', 'soon', '', '7,200', Infinity])('the time %j is refused', (typed) => {
  expect(() => parseSeconds(typed, 'the seek')).toThrow(/the seek/);
});

test.each([
  [60, '30000/1001', 1798],
  [21.255, '29.97', 637],
  [5.76, 25, 144],
  [4.35, 100, 435],
])('%d s at %s fps is %i frames', (duration, frameRate, count) => {
  expect(createFormat({ duration, frameRate }).frameCount).toBe(count);
});

test('the time of n frames holds n frames, and anything less holds fewer', () => {
  fc.assert(
    fc.property(rates, indexes, (rate, index) => {
      expect(framesIn(timeOfFrame(index, rate), rate)).toBe(index);
      expect(framesIn(timeOfFrame(index + 1, rate).sub(1, 1e12), rate)).toBe(index);
    }),
  );
});

test('a frame starts within half a sample of its time, however late it is', () => {
  fc.assert(
    fc.property(rates, indexes, (rate, index) => {
      const exact = (index * 48_000 * rate.denominator) / rate.numerator;
      expect(Math.abs(sampleOfFrame(index, rate, 48_000) - exact)).toBeLessThanOrEqual(0.500001);
    }),
  );
});

test('a clock time is well formed, and within half a millisecond', () => {
  expect(clockText(parseSeconds('59.9996', ''))).toBe('00:01:00.000');
  fc.assert(
    fc.property(rates, indexes, (rate, index) => {
      const time = timeOfFrame(index, rate);
      expect(clockText(time)).toMatch(/^\d\d:[0-5]\d:[0-5]\d\.\d{3}$/);
      expect(parseSeconds(clockText(time), '').sub(time).abs().valueOf()).toBeLessThanOrEqual(0.0005);
    }),
  );
});

test.each([
  [{ resolution: '8192x4320' }, /2 to 8190/],
  [{ resolution: '641x360' }, /even/],
  [{ frameRate: 9 }, /10 to 120/],
  [{ frameRate: 121 }, /10 to 120/],
  [{ duration: 0.01 }, /at least one/],
  [{ duration: '24:00:00' }, /under 24 hours/],
  [{ duration: '23:30:00', frameRate: 120 }, /9,999,999/],
])('%j is over a limit', (options, message) => {
  expect(() => createFormat(options)).toThrow(
    expect.objectContaining({ code: 'LIMIT_EXCEEDED', message: expect.stringMatching(message) }),
  );
});
