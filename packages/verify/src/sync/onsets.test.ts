import { expect, test } from 'vitest';
import { seeded } from '../../../../test/support/camera/random.js';
import { ANALYSIS_RATE } from '../sound.js';
import { beepsAmong } from './beeps.js';
import { OnsetFinder } from './onsets.js';

/** Beeps at `starts`, through a room of its own for each seed, whose echo is up to twice as strong as the direct sound. */
function inRoom(starts, length, seed) {
  const { between, noise } = seeded(seed);
  const [echoSeconds, strength] = [between(0.2, 0.6), between(0.5, Math.SQRT2)];
  const delays = Array.from({ length: 300 }, () => between(0.003, echoSeconds));
  const gains = delays.map((delay) => noise() * 10 ** ((-3 * delay) / echoSeconds));
  const scale = strength / Math.hypot(...gains);
  const sound = new Float32Array(2.5 * ANALYSIS_RATE).map(() => 0.002 * noise());
  const tone = new Float32Array(length * ANALYSIS_RATE).map((_, i) => 0.1 * Math.sin((Math.PI * i) / 4));
  for (const start of starts) {
    for (const [delay, gain] of [[0, 1], ...delays.map((delay, i) => [delay, scale * gains[i]])]) {
      const first = Math.round((start + delay) * ANALYSIS_RATE);
      for (let i = 0; i < tone.length; i++) sound[first + i] += gain * tone[i];
    }
  }
  return sound;
}

test('a recording that begins inside a beep mostly has the next one', () => {
  let right = 0;
  for (let seed = 0; seed < 40; seed++) {
    const cut = 0.1 + (0.1 * (seed + 0.5)) / 40;
    const finder = new OnsetFinder();
    finder.add(inRoom([0.1, 0.3, 1.1], 0.1, seed).subarray(Math.round(cut * ANALYSIS_RATE)));
    const middles = beepsAmong(finder.finish(), [0.1], 2).map(({ time }) => time + cut);
    expect(middles.at(-1)).toBeCloseTo(1.15, 2);
    if (middles.length === 2 && Math.abs(middles[0] - 0.35) < 0.005) right++;
  }
  expect(right).toBeGreaterThanOrEqual(32);
});

test.each([
  [0.12, 0.24],
  [0.1, 0.2],
  [0.06, 0.24],
  [0.05, 0.2],
])('beeps of %d s, %d s apart, are timed by their direct sound in any room', (length, apart) => {
  const starts = [0.1, 0.1 + apart, 1.1];
  const wrong = [];
  for (let seed = 0; seed < 40; seed++) {
    const finder = new OnsetFinder();
    finder.add(inRoom(starts, length, seed));
    const found = beepsAmong(finder.finish(), [length], starts.length).map(({ time }) => time - length / 2);
    if (found.length !== 3 || starts.some((start, i) => Math.abs(found[i] - start) > 0.005))
      wrong.push({ seed, found });
  }
  expect(wrong).toEqual([]);
});
