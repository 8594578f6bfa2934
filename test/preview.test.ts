import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { annotate, createSource, defineOverlay, preview } from 'wave-mezzanine';
import { cli } from './support/cli.ts';
import { makeFilm } from './support/consumer.ts';
import { decodeFrames, ffmpeg } from './support/ffmpeg.ts';
import { scratchFolder } from './support/files.ts';
import { expectNear, qrOf } from './support/measure.ts';

const at = scratchFolder();
const film = makeFilm(at('film.mov'), 'testsrc=decimals=2');
const small = ['-r', '480x270', '-d', 2];

it('shows the very frame that annotate makes, after a seek and a loop', async () => {
  const flags = [...small, '-s', 0.5, '-f', '29.97', '-l', 'P1', '--without', 'border'];
  const { stdout } = await cli(['preview', film, at('one.png'), '--frame', 41, '--json', '--codec', 'avc', ...flags]);
  expect(JSON.parse(stdout)).toEqual({ path: at('one.png'), frames: [41], width: 480, height: 270 });
  const [shown] = decodeFrames(at('one.png'));
  expect((await qrOf(shown)).text).toBe('P1;00:00:01.368;0000041;29.97');

  // With no stages, the frames differ only in the source's own picture.
  const bare = { resolution: '480x270', duration: 2, seek: 0.5, frameRate: '29.97', stages: () => [] };
  await annotate(film, at('bare.mp4'), { ...bare, profile: 'lossless' });
  await preview(film, at('bare.png'), { ...bare, frames: [41] });
  const [{ data }] = decodeFrames(at('bare.png'), 'rgb24');
  const errors = decodeFrames(at('bare.mp4'), 'rgb24').map(
    (frame) => frame.data.reduce((sum, value, i) => sum + Math.abs(value - data[i]), 0) / data.length,
  );
  expect(errors[40]).toBe(Math.min(...errors));
  expect(errors[40]).toBeLessThan(Math.min(3, errors[39], errors[41]));
});

it.each([
  [
    ['--sheet', 4],
    [1, 21, 40, 60],
  ],
  [
    ['--frame', 9, '--frame', 2, '--frame', 33],
    [9, 2, 33],
  ],
])('%j makes a contact sheet, row after row, with each notice once', async (flags, numbers) => {
  const { stderr } = await cli(['preview', film, at('sheet.png'), ...small, ...flags]);
  expect(stderr.match(/loops/g)).toHaveLength(1);
  for (const [i, number] of numbers.entries()) {
    ffmpeg`-i ${at('sheet.png')} -vf ${`crop=480:270:${(i % 2) * 484}:${(i >> 1) * 274}`} ${at('tile.png')}`;
    expect(Number((await qrOf(decodeFrames(at('tile.png'))[0])).text.split(';')[2])).toBe(number);
  }
});

it('shrinks the tiles of large frames, and shows HDR graphics in their sRGB colours', async () => {
  const colour = { primaries: 'bt2020', transfer: 'smpte2084', matrix: 'bt2020nc' };
  const clip = createSource({ duration: 0.1, pixelFormat: 'yuv420p10le', colour }, () => ({
    video: (painter, { index }) =>
      painter.fillRect({ x: 960, y: 540, width: 960, height: 540 }, ['#c04020', 'white', '#2040c0'][index]),
  }));
  const result = await preview(clip, at('hdr.png'), { sheet: 9, stages: () => [] });
  expect(result).toMatchObject({ frames: [1, 2, 3], width: 1924, height: 1084 });
  const [{ rgb }] = decodeFrames(at('hdr.png'), 'rgb24');
  expectNear(
    [rgb(479, 269), rgb(480, 270), rgb(1900, 500), rgb(900, 1080)],
    [
      [0, 0, 0],
      [192, 64, 32],
      [255, 255, 255],
      [32, 64, 192],
    ],
    2,
  );
});

it.each([
  ['bad.png', ['--frame', 0], 'from 1 to 60'],
  ['bad.png', ['--frame', 61], 'from 1 to 60'],
  ['bad.png', ['--frame', 'last'], 'whole number'],
  ['bad.png', ['--sheet', 101], 'option "sheet"'],
  ['bad.png', ['--sheet', 4, '--frame', 1], 'cannot be used with'],
  ['bad.mp4', [], 'ends in .png'],
])('refuses %s %j', async (name, flags, cause) => {
  const { status, stderr } = await cli(['preview', film, at(name), ...small, ...flags]);
  expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
  expect(existsSync(at(name))).toBe(false);
});

it('does not write over its source', async () => {
  ffmpeg`-i ${film} -frames:v 1 ${at('still.png')}`;
  const before = readFileSync(at('still.png'));
  await expect(preview(at('still.png'), at('still.png'))).rejects.toMatchObject({ code: 'OUTPUT_IS_INPUT' });
  expect(readFileSync(at('still.png'))).toEqual(before);
});

it('leaves nothing when a stage fails, or when it is stopped', async () => {
  const failing = defineOverlay({
    name: 'failing',
    setup: () => (_, frame) => {
      if (frame.number === 60) throw new Error('no');
    },
  });
  const options = { resolution: '480x270', duration: 2, sheet: 4 };
  await expect(preview(film, at('none', 'a.png'), { ...options, stages: () => [failing()] })).rejects.toThrow(
    'failing, at frame 60: no',
  );
  const stop = new AbortController();
  const stopped = preview(film, at('none', 'a.png'), {
    ...options,
    signal: stop.signal,
    onProgress: () => stop.abort(),
  });
  await expect(stopped).rejects.toMatchObject({ code: 'ABORTED' });
  expect(readdirSync(at('none'))).toEqual([]);
});
