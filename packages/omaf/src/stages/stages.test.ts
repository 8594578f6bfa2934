import { createSource, pixelAt, readFrames } from '@wave-mezzanine/core';
import { expect, test } from 'vitest';
import { cut } from './cut.js';
import { graticule } from './graticule.js';
import { toCubeMap, toEquirectangular } from './projections.js';
import { spherePattern } from './sphere-pattern.js';

const ONE_FRAME = { frameRate: 10, duration: 0.1 };

async function first(stream) {
  for await (const frame of readFrames(stream)) return frame;
}

test.each([
  ['smear', [15, 15, 15, 35, 55, 75, 75, 75]],
  ['mirror', [35, 15, 15, 35, 55, 75, 75, 55]],
])('a tile shrinks inside a guard band that is filled by %s', async (guardFill, expected) => {
  const size = { width: 8, height: 8 };
  const ramp = createSource({ ...ONE_FRAME, resolution: size }, () => ({
    video: (_, { planes: [{ samples }] }) => samples.forEach((_sample, at) => (samples[at] = 10 + 10 * (at % 8))),
  }));
  const cutting = { window: { left: 0, top: 0, ...size }, within: size, resolution: size, pixelFormat: 'yuv420p' };
  const { planes } = await first(cut(ramp, { ...cutting, guardBand: 2, guardFill }));
  expected.forEach((value, x) => expect(Math.abs(planes[0].samples[x] - value)).toBeLessThanOrEqual(1));
});

test('the pattern is red ahead, green to the left and blue above, and its square moves to the right', async () => {
  const clip = spherePattern({ resolution: '720x360', frameRate: 10, duration: 3 });
  const frame = await first(clip);
  const strongest = (x, y) => pixelAt(frame, x, y).indexOf(Math.max(...pixelAt(frame, x, y)));
  expect([strongest(365, 185), strongest(185, 185), strongest(365, 5)]).toEqual([0, 1, 2]);
  expect(pixelAt(frame, 366, 150)).toEqual([255, 255, 255]);
  expect(pixelAt(await first(clip.excerpt(20, 1)), 546, 150)).toEqual([255, 255, 255]);
});

test.each(['yuv420p', 'yuv420p10le'])('the graticule marks the angles of each eye in %s', async (pixelFormat) => {
  const blank = createSource({ ...ONE_FRAME, resolution: '1440x1440', pixelFormat });
  const frame = await first(blank.pipe(graticule({ step: 30, stereo: 'top-bottom' })));
  for (const top of [0, 720]) {
    const row = Array.from({ length: 1440 }, (_, x) => x).filter((x) => pixelAt(frame, x, top + 60)[0] > 200);
    expect([...new Set(row.map((x) => Math.round(x / 4)))]).toEqual(Array.from({ length: 13 }, (_, n) => 30 * n));
    expect(pixelAt(frame, 60, top + 120)).toEqual([255, 255, 255]);
    const north = Array.from({ length: 36 }, (_, x) => pixelAt(frame, 702 + x, top + 360));
    expect(north.some(([red, , blue]) => red - blue > 60)).toBe(true);
  }
});

test('a picture comes back from a cube map', async () => {
  const flat = spherePattern({ ...ONE_FRAME, resolution: '480x240' });
  const [before, after] = [await first(flat), await first(toEquirectangular(toCubeMap(flat)))];
  for (let y = 10; y < 240; y += 20)
    for (let x = 10; x < 480; x += 20)
      if (y > 20 && y < 220) expect(Math.abs(pixelAt(after, x, y)[1] - pixelAt(before, x, y)[1])).toBeLessThan(8);
  expect(() => toEquirectangular(flat)).toThrow(/3 by 2 square faces/);
});
