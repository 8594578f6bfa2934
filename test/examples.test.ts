import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { pixelAt, renderFrame } from 'wave-mezzanine';
import logo from '../examples/logo.mjs';
import safeArea from '../examples/safe-area.mjs';
import { cli } from './support/cli.ts';
import { makeFilm, runNode } from './support/consumer.ts';
import { decodeFrames, decodeSound, ffmpeg, probe } from './support/ffmpeg.ts';
import { metadataOf, ROOT, scratchFolder } from './support/files.ts';
import { expectNear, qrOf, toneBursts } from './support/measure.ts';

const at = scratchFolder();
const example = (name) => join(ROOT, 'examples', name);
const film = makeFilm(at('film.mov'));
ffmpeg`-f lavfi -i color=c=blue:s=40x20,format=rgb24 -frames:v 1 ${at('logo.png')}`;

async function annotateWith(name, options = {}) {
  const [output, plugin] = [at(`${name}.mp4`), `${example(name)}=${JSON.stringify(options)}`];
  const { status, stderr } = await cli(['annotate', film, output, '-r', '480x270', '-d', 1, '--plugin', plugin]);
  expect(status, stderr).toBe(0);
  return output;
}

it('the examples import only the package', () => {
  const code = readdirSync(example('')).map((name) => readFileSync(example(name), 'utf8'));
  expect(code.flatMap((text) => text.match(/(?<= from ')[^']+/g))).toEqual(code.map(() => 'wave-mezzanine'));
});

it('custom-pipeline has its own payload, a countdown and beeps', async () => {
  await runNode([example('custom-pipeline.mjs'), film, at('custom.mp4')]);
  const frames = decodeFrames(at('custom.mp4'));
  expect(frames).toHaveLength(50);
  const [first, last] = [await qrOf(frames[0]), await qrOf(frames[49])];
  expect([first.text, last.text]).toEqual(['take-1/1', 'take-1/50']);
  // The cell is 144 pixels at (32, 108), and 4 of its 41 modules are the quiet zone.
  expectNear([last.corners[0].x, last.corners[0].y, last.corners[2].x], [46, 122, 162], 2);
  const boxWidth = ({ luma }) => [...Array(300).keys()].filter((x) => luma(250 + x, 168) < 40).length;
  expect(boxWidth(frames[0])).toBeGreaterThan(boxWidth(frames[49]) + 5);
  expect(toneBursts(decodeSound(at('custom.mp4'))[0], 3000, 0.25)).toHaveLength(3);
});

it('logo paints its PNG at the bottom right', async () => {
  const frame = decodeFrames(await annotateWith('logo.mjs', { file: at('logo.png') }), 'rgb24').at(-1);
  expectNear(frame.rgb(430, 244), [0, 0, 255], 8);
  expectNear(frame.rgb(396, 244), [128, 128, 128], 8);
});

it('safe-area outlines both areas, under the bit pattern', async () => {
  const [frame] = decodeFrames(await annotateWith('safe-area.mjs', { colour: 'white' }));
  const row = (y, ...columns) => columns.map((x) => frame.luma(x, y));
  expectNear(row(200, 16, 20, 24, 28), [255, 128, 255, 128], 8);
  expectNear(row(9, 400, 212), [255, 0], 8);
});

it.each([
  ['320x180', 'yuv420p', {}],
  ['2560x1440', 'yuv420p10le', { primaries: 'bt2020', transfer: 'smpte2084', matrix: 'bt2020nc' }],
  ['720x1280', 'yuv422p10le', { primaries: 'bt2020', transfer: 'arib-std-b67', matrix: 'bt2020nc' }],
])('the overlays work unchanged at %s in %s', async (resolution, pixelFormat, colour) => {
  const stages = [safeArea({ colour: 'white' }), logo({ file: at('logo.png') })];
  const frame = await renderFrame(stages, 7, { resolution, pixelFormat, colour });
  const shade = (x, y) => pixelAt(frame, x * frame.format.width, y * frame.format.height);
  expectNear(
    [shade(0.05, 0.5), shade(0.5, 0.5), shade(0.9, 0.9)],
    [
      [255, 255, 255],
      [0, 0, 0],
      [0, 0, 255],
    ],
    6,
  );
});

it('channel-id adds a track whose channels take turns', async () => {
  const output = await annotateWith('channel-id.mjs', { seconds: 0.5 });
  const [left, right] = decodeSound(output, 1);
  // A 2 ms window holds no whole number of these cycles, so crossings tell the pitch.
  const hertz = (samples) => samples.filter((sample, i) => sample > 0.1 && samples[i - 1] <= 0.1).length / 0.4;
  const halves = [left, right].flatMap((samples) => [samples.subarray(2400, 21600), samples.subarray(26400, 45600)]);
  expectNear(halves.map(hertz), [400, 0, 0, 800], 5);
  expect(toneBursts(decodeSound(output, 0)[0], 3000, 0.25)).toHaveLength(2);
});

it('prores makes a ProRes mezzanine', async () => {
  await runNode([example('prores.mjs'), film, at('prores.mov')]);
  expect(probe(at('prores.mov')).streams).toMatchObject([
    { codec_name: 'prores', pix_fmt: 'yuv422p10le' },
    { codec_name: 'pcm_s24le' },
  ]);
  expect((await qrOf(decodeFrames(at('prores.mov'))[29])).text).toBe('P1;00:00:01.000;0000030;30');
  expect(metadataOf(at('prores.mov')).properties).toMatchObject({ codec: 'ProRes', bit_depth: 10 });
});
