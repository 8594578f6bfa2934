import { beforeAll, describe, expect, test } from 'vitest';
import { verify } from 'wave-mezzanine';
import { verifyText } from '../dist/verify/index.js';
import { qrSymbol } from '../packages/overlays/dist/formats/qr-symbol.js';
import { film } from './support/camera/film.js';
import { tryMix } from './support/camera/mixes.js';
import { content, dropping, resting, SCREEN, stalling } from './support/camera/player.js';
import { scratchFolder } from './support/files.ts';
import { expectNear } from './support/measure.ts';
import { kindsOf } from './support/planted.ts';

const at = scratchFolder();
const filmed = (frames, conditions, options) => verify(film(frames, at('recording.nut'), conditions), options);
const offsets = ({ avOffsetMs: { min, max } }) => [min, max];

let [at25, at50] = [];
beforeAll(async () => {
  [at25, at50] = [await content(25, 1.4), await content(50, 1.4)];
});

test.each([1, 2])('mix %d of the sweep gets the right verdicts', async (seed) => {
  const { outcome } = await tryMix(seed, at('mix.nut'));
  expect(outcome).toEqual({ cleanPasses: true, dropFound: true, offsetFound: true, uncertaintyTrue: true });
});

describe('the offset', () => {
  test.each([
    [-30, 30],
    [30, -30],
  ])('is found from %d degrees to the side and %d above', async (yaw, pitch) => {
    const report = await filmed(at25, { yaw, pitch, fill: 0.85, shake: 6, offsetMs: 60, fps: 60 });
    expect(kindsOf(report)).toEqual(['av-offset']);
    expectNear(offsets(report), [60, 60], 1000 / 120);
  });

  test('is not passed where the flash is hidden', async () => {
    const cover = (level, pixel) => (pixel % SCREEN.width > 0.8 * SCREEN.width ? 90 : level);
    const report = await filmed(
      at25.map((frame) => ({ ...frame, levels: frame.levels.map(cover) })),
      { fps: 50 },
    );
    expect(report.frames.missing).toEqual([]);
    expect(kindsOf(report)).toEqual(['av-unchecked']);
  });

  test('is not taken from one beep', async () => {
    const oneBeep = at25.map((frame, index) => (index < 7 ? frame : resting(frame.levels, frame.seconds)));
    const report = await filmed(oneBeep, { fps: 50, offsetMs: 176 });
    expect(report).toMatchObject({ avOffsetMs: null, faults: [{ kind: 'av-unchecked' }] });
    expect(verifyText(report).split('\n')[0]).toMatch(/^FAILED .* checked: frames; not checked: A\/V sync/);
  });
});

describe('50 fps on a 60 Hz screen', () => {
  const screen = { refreshRate: 60, shutter: 0.5, readout: 0.005 };

  test('is no fault, and the refresh rate is inferred', async () => {
    expect(await filmed(at50, screen)).toMatchObject({ faults: [], refreshRate: { hertz: 60, inferred: true } });
  });

  test('still shows a drop, a stall of one frame and a long stall', async () => {
    const played = stalling(stalling(dropping(at50, 62), 45, 0.3), 22, 0.02);
    const report = await filmed(played, screen, { refreshRate: 60 });
    expect(report).toMatchObject({ frames: { missing: [62] }, refreshRate: { hertz: 60, inferred: false } });
    expectNear(
      report.stalls.map(({ frame }) => frame),
      [22, 45],
      2,
    );
    expectNear(
      report.stalls.map(({ durationMs }) => durationMs),
      [20, 300],
      1000 / 60,
    );
  });
});

test('a frame lost at a switch is missing', async () => {
  const other = await content(25, 1.4, { label: 'a-longer-label' });
  const played = dropping([...at25.slice(0, 12), ...other.slice(12, 22), ...at25.slice(22)], 23);
  const report = await filmed(played, { yaw: 10, shutter: 1, fps: 60 });
  expect(report).toMatchObject({ faults: [{ kind: 'missing', frames: [23] }], splices: [], stalls: [] });
  expect(report.switches).toMatchObject([
    { from: { frame: 12 }, to: { label: 'a-longer-label', frame: 13 }, gapMs: 0 },
    { from: { frame: 22 }, to: { label: 'L1', frame: 24 }, gapMs: 40 },
  ]);
});

describe('the start-up delay', () => {
  /** The first frame, with the status code of WAVE's test runner on it. */
  function withStatus(action) {
    const { columns, cells } = qrSymbol(JSON.stringify({ s: 'ready', a: action }), 4);
    return at25[0].levels.map((level, pixel) => {
      const [x, y] = [(pixel % SCREEN.width) - 340, Math.floor(pixel / SCREEN.width) - 110].map((v) => v >> 2);
      return x >= 0 && x < columns && y >= 0 && y < columns ? 16 + 219 * cells[y * columns + x] : level;
    });
  }

  test('counts a rest on the first frame', async () => {
    const { startUp, faults } = await filmed([resting(at25[0].levels, 0.2), ...at25], { fps: 50 });
    expect([faults, startUp.from]).toEqual([[], 'recording']);
    expectNear(startUp.delayMs, 200, 20);
  });

  test("is counted from the test runner's play, and held to WAVE's limit", async () => {
    const played = [resting(withStatus('initialize'), 0.1), resting(withStatus('play'), 1.1), ...at25];
    const report = await filmed(played, { fps: 50 }, { limits: 'wave' });
    expect([kindsOf(report), report.startUp.from]).toEqual([['start-up'], 'play']);
    expectNear(report.startUp.delayMs, 1100, 20);
  });
});
