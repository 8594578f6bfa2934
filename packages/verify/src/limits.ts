import type { Limits } from './playback-report.js';

/** The most that a beep may be from its flash by default, in milliseconds. */
const DEFAULT_AV_OFFSET = 10;

const STRICT: Limits = {
  name: 'strict',
  soundEarlyMs: DEFAULT_AV_OFFSET,
  soundLateMs: DEFAULT_AV_OFFSET,
  inSyncPercent: 100,
  syncGraceMs: 0,
  lostFrames: 0,
  stallMs: 0,
  startUpMs: null,
  lostNoise: { start: 0, middle: 0, end: 0 },
};

/** The defaults of WAVE's device observation framework (config.ini) and of its tests (test-config.json). */
const WAVE: Limits = {
  name: 'wave',
  soundEarlyMs: 40,
  soundLateMs: 120,
  inSyncPercent: 95,
  syncGraceMs: 1000,
  lostFrames: 10,
  stallMs: 50,
  startUpMs: 1000,
  lostNoise: { start: 3, middle: 10, end: 4 },
};

export function limitsFor(name: Limits['name'], maxAvOffset: number | undefined): Limits {
  const limits = structuredClone(name === 'wave' ? WAVE : STRICT);
  return maxAvOffset === undefined ? limits : { ...limits, soundEarlyMs: maxAvOffset, soundLateMs: maxAvOffset };
}
