import { spawnSync } from 'node:child_process';
import { randomFillSync } from 'node:crypto';
import { statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createSource, encode, testPattern } from 'wave-mezzanine';
import { locateTool } from '../dist/media/index.js';
import { decodeFrames, videoStream } from './support/ffmpeg.ts';
import { scratchFolder } from './support/files.ts';

const file = scratchFolder();
const HDR10 = { primaries: 'bt2020', transfer: 'smpte2084', matrix: 'bt2020nc', maxCll: '1000,400' };

/** Noise in the luma only, whose bit rate is far beyond the level of so small a picture. */
const noise = (options) =>
  createSource({ resolution: '320x180', frameRate: 30, duration: 1.2, ...options }, () => ({
    video(_painter, { planes: [{ samples }], format }) {
      const bytes = randomFillSync(new Uint8Array(samples.length));
      samples.set(bytes.map((byte) => 64 + (byte >> (format.pixelFormat === 'yuv420p' ? 3 : 1))));
    },
  }));

/** Every value of a field in the header and in the frames, as FFmpeg's parser reads them. */
function traced(path, field) {
  const args = ['-i', path, '-an', '-c', 'copy', '-bsf:v', 'trace_headers', '-f', 'null', '-'];
  const { stderr } = spawnSync(locateTool('ffmpeg').path, args, { encoding: 'utf8', maxBuffer: 2 ** 28 });
  return Array.from(stderr.matchAll(new RegExp(` ${field} +[01]+ = (\\d+)`, 'g')), ([, value]) => Number(value));
}
const megabits = (path) => (8 * statSync(path).size) / 1.2e6;

test('H.264 signals the lowest level that covers its bit rate', async () => {
  await encode(noise(), file('avc.mp4'));
  // Level 2.2 allows 4 Mbit/s, and level 3 allows 10.
  expect(Number(videoStream(file('avc.mp4')).bit_rate) / 1e6).toSatisfy((rate) => rate > 4 && rate < 10);
  expect([videoStream(file('avc.mp4')).level, ...new Set(traced(file('avc.mp4'), 'level_idc'))]).toEqual([30, 30]);
  expect(decodeFrames(file('avc.mp4'))).toHaveLength(36);
});

test('so does HEVC, with its tier, in the header and in every key frame', async () => {
  await encode(noise({ pixelFormat: 'yuv420p10le', colour: HDR10, resolution: '384x216' }), file('hevc.mp4'));
  // Level 4 allows 12 Mbit/s in the main tier, and 30 in the high one.
  expect(megabits(file('hevc.mp4'))).toSatisfy((rate) => rate > 13 && rate < 30);
  const levels = traced(file('hevc.mp4'), 'general_level_idc');
  // The header has two. Older versions of x265 also repeat them in each key frame of HDR10.
  expect(levels.length).toBeGreaterThanOrEqual(2);
  expect([new Set(levels), new Set(traced(file('hevc.mp4'), 'general_tier_flag'))]).toEqual([
    new Set([120]),
    new Set([1]),
  ]);
  expect(videoStream(file('hevc.mp4')).level).toBe(120);
  expect(decodeFrames(file('hevc.mp4'))).toHaveLength(36);
});

test('a level that the picture’s size needs is never lowered', async () => {
  await encode(testPattern({ resolution: '2560x1440', frameRate: 25, duration: 0.04 }), file('large.mp4'), {
    codec: 'hevc',
  });
  expect(videoStream(file('large.mp4')).level).toBeGreaterThanOrEqual(150);
});
