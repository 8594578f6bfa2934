import { expect, test } from 'vitest';
import { cadenceOf } from './cadence.js';
import { holdsIn } from './holds.js';
import { inferRefreshRate } from './refresh.js';

/** The log of an instant shutter at `fps`, on a screen of `hertz`. A stall of `frames` follows frame `after`. */
function logOf({ rate, hertz, fps = 120, seconds = 3, phase = 0.3, after = Infinity, frames = 1 }) {
  const showings = [];
  for (let picture = 0; picture < seconds * fps; picture++) {
    const time = (picture + phase) / fps;
    const due = 1 + Math.floor(((hertz ? Math.floor(time * hertz) / hertz : time) + phase / 60) * rate);
    const number = due > after ? Math.max(after, due - frames) : due;
    if (showings.at(-1)?.number !== number)
      showings.push({ number, start: (picture - 0.5) / fps, pictures: 0, blanks: 0 });
    showings.at(-1).pictures++;
  }
  return { showings, cadence: cadenceOf(rate, [0, 1 / fps], fps, true) };
}

const judged = (log) => holdsIn(log.showings, log.cadence, inferRefreshRate([log]));
const PHASES = [0.05, 0.3, 0.55, 0.8];

test.each([
  [23.976, 60, 60],
  [25, 60, 60],
  [50, 60, 60],
  [30, 50, 50],
  [29.97, 60, undefined],
  [25, undefined, undefined],
  [50, undefined, undefined],
  [59.94, undefined, undefined],
])('%d fps at %s Hz has no stall but one that is planted', (rate, hertz, inferred) => {
  for (const fps of [100, 119.88, 120, 240]) {
    for (const phase of PHASES) {
      const play = { rate, hertz, fps, phase };
      expect([judged(logOf(play)), inferRefreshRate([logOf(play)])], JSON.stringify(play)).toEqual([[], inferred]);
      for (const after of [30, 31, 32, 33, 34]) {
        const holds = judged(logOf({ ...play, after }));
        expect(
          holds.map(({ number }) => Math.abs(number - after) <= 5),
          JSON.stringify({ ...play, after, holds }),
        ).toEqual([true]);
      }
    }
  }
});

test.each([119.88, 120])('the rare slips of 59.94 fps at 60 Hz are told from a stall, by a camera at %d fps', (fps) => {
  for (const phase of PHASES) {
    const play = { rate: 59.94, hertz: 60, seconds: 40, fps, phase };
    expect([judged(logOf(play)), inferRefreshRate([logOf(play)])]).toEqual([[], 60]);
    expect(judged(logOf({ ...play, after: 1234 }))).toHaveLength(1);
    expect(judged(logOf({ ...play, hertz: undefined, after: 1234 }))).toHaveLength(1);
  }
});
