import { afterEach, expect, it, vi } from 'vitest';
import { createProgressDisplay } from './progress-display.js';

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

it('times a second phase from its own start', () => {
  vi.stubEnv('TERM', 'dumb');
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  const display = createProgressDisplay(false);
  for (const [seconds, frames] of [
    [0, 1],
    [100, 101],
    [100, 1],
    [105, 51],
  ]) {
    clock.mockReturnValue(1000 * seconds);
    display.update({ frames, totalFrames: 101 });
  }
  expect(write).toHaveBeenLastCalledWith('50% | 51/101 frames | 10.0 fps | 0:05 left\n');
});
