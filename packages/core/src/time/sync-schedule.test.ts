import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createFormat } from '../format/stream-format.js';
import { syncBits, syncEventAt, syncSchedule } from './sync-schedule.js';

test.each([
  ['30', [2, 8, 32, 62]],
  ['29.97', [2, 8, 32, 62]],
  ['60', [6, 18, 66, 126]],
  ['12.5', [2, 8, 15, 27]],
])('at %s fps the first flashes start at %j', (frameRate, starts) => {
  const events = syncSchedule(createFormat({ frameRate }), 6);
  expect(events.slice(0, 4).map((event) => event.firstFrame)).toEqual(starts);
});

test.each(Array.from({ length: 18 }, (_, i) => i + 2))('every window of %i bits occurs once in a period', (length) => {
  const bits = syncBits(length);
  const windows = new Set();
  for (let i = 0, window = 0; i < 2 ** length + length - 2; i++) {
    window = ((window << 1) | bits.next().value) & (2 ** length - 1);
    if (i >= length - 1) windows.add(window);
  }
  expect(windows.size).toBe(2 ** length - 1);
});

test('flashes last three frames, never touch, and are centred where they are presented', () => {
  const frameRate = fc.oneof(fc.integer({ min: 10, max: 120 }), fc.constantFrom('12.5', '23.976', '59.94', '119.88'));
  fc.assert(
    fc.property(
      frameRate,
      fc.integer({ min: 1, max: 40 }),
      fc.integer({ min: 2, max: 19 }),
      (rate, duration, window) => {
        const format = createFormat({ frameRate: rate, duration });
        const events = syncSchedule(format, window);
        expect(events.length).toBeGreaterThanOrEqual(duration);
        events.forEach((event, i) => {
          const end = event.firstFrame + event.frameCount;
          expect(end).toBe(Math.min(event.firstFrame + 3, format.frameCount));
          expect(events[i + 1]?.firstFrame ?? Infinity).toBeGreaterThan(end);
          const middle = (event.firstFrame + end) / 2;
          expect(event.centre).toBeCloseTo((middle * format.frameRate.denominator) / format.frameRate.numerator, 9);
          expect([event.firstFrame - 1, event.firstFrame, end - 1, end].map((n) => syncEventAt(events, n))).toEqual([
            undefined,
            event,
            event,
            undefined,
          ]);
        });
      },
    ),
    { seed: 2 },
  );
});
