import { expect, test } from 'vitest';
import { pixelAt } from 'wave-mezzanine';
import { ffmpeg } from './support/ffmpeg.ts';
import { scratchFolder } from './support/files.ts';
import { expectNear } from './support/measure.ts';
import { joined, range, readSource } from './support/sources.ts';

const file = scratchFolder();
const GREEN = [30, 200, 30];
const green = (size, rate = 25) => ['-f', 'lavfi', '-i', `color=c=0x1ec81e:s=${size}:r=${rate}:d=0.12,format=rgba`];

async function colourOf(path, options) {
  const { frames, format, notices } = await readSource(path, { duration: 0.04, ...options });
  return { rgb: pixelAt(frames[0], 32, 18), ...format.colour, isAssumed: notices.includes('SOURCE_COLOUR_ASSUMED') };
}

test.each(['libvpx', 'libvpx-vp9'])('alpha in WebM from %s shows black', async (codec) => {
  ffmpeg`${green('64x36')} -vf lutrgb=a=128 -pix_fmt yuva420p -c:v ${codec} -auto-alt-ref 0 ${file('alpha.webm')}`;
  expectNear((await colourOf(file('alpha.webm'), { sourceColour: 'bt601' })).rgb, [15, 100, 15], 4);
});

test.each([
  ['pal.dv', '720x576', 25, 'yuv420p', 'bt470bg'],
  ['ntsc.mov', '720x480', '30000/1001', 'yuv411p', 'smpte170m'],
])('%s, which is DV, is BT.601', async (name, size, rate, pixelFormat, primaries) => {
  ffmpeg`${green(size, rate)} -pix_fmt ${pixelFormat} -c:v dvvideo ${file(name)}`;
  const colour = await colourOf(file(name));
  expect(colour).toMatchObject({ primaries, isAssumed: false });
  expectNear(colour.rgb, GREEN, 4);
});

/** An uncompressed OpenEXR file of 16 by 9 pixels of one colour. The oldest FFmpeg cannot write one. */
function exr(path, [red, green, blue]) {
  const ints = (...values) => Buffer.from(Int32Array.from(values).buffer);
  const floats = (...values) => Buffer.from(Float32Array.from(values).buffer);
  const text = (...words) => Buffer.from(words.map((word) => `${word}\0`).join(''));
  const attribute = (name, type, ...value) => [text(name, type), ints(Buffer.concat(value).length), ...value];
  const header = Buffer.concat([
    ints(20_000_630, 2),
    ...attribute('channels', 'chlist', ...['B', 'G', 'R'].flatMap((name) => [text(name), ints(2, 0, 1, 1)]), text('')),
    ...attribute('compression', 'compression', text('')),
    ...['dataWindow', 'displayWindow'].flatMap((name) => attribute(name, 'box2i', ints(0, 0, 15, 8))),
    ...attribute('lineOrder', 'lineOrder', text('')),
    text(''),
  ]);
  const samples = floats(...[blue, green, red].flatMap((light) => Array(16).fill(light)));
  const offsets = range(9, (y) => ints(header.length + 72 + y * (8 + samples.length), 0));
  return joined(path, header, ...offsets, ...range(9, (y) => Buffer.concat([ints(y, samples.length), samples])));
}

test('EXR is linear light, which is coded for BT.1886 and clipped at white', async () => {
  const colour = await colourOf(exr(file('light.exr'), [(30 / 255) ** 2.4, (200 / 255) ** 2.4, 3]));
  expect(colour).toMatchObject({ transfer: 'bt709', isAssumed: false });
  expectNear(colour.rgb, [30, 200, 255], 2);
});

test('an untagged source is said to be taken as BT.709, and sourceColour overrides that', async () => {
  const path = file('untagged.y4m');
  ffmpeg`${green('64x36')} -vf scale=out_color_matrix=bt601 -pix_fmt yuv420p ${path}`;
  expect(await colourOf(path)).toMatchObject({ matrix: 'bt709', isAssumed: true });
  for (const options of [{ sourceColour: 'BT.601' }, { sourceColour: 'bt601-625', tonemap: true }]) {
    const colour = await colourOf(path, options);
    expect(colour).toMatchObject({ matrix: options.tonemap ? 'bt709' : 'smpte170m', isAssumed: false });
    expectNear(colour.rgb[1], 200, 3);
  }
  expect(await colourOf(path, { sourceColour: 'smpte432/smpte2084/bt2020nc/full' })).toMatchObject({
    ...{ primaries: 'smpte432', transfer: 'smpte2084', matrix: 'bt2020nc', range: 'full' },
  });
  await expect(colourOf(path, { sourceColour: 'bt709:x=1' })).rejects.toMatchObject({ code: 'INVALID_OPTION' });
});

test('sourceColour also overrides tags', async () => {
  const tags = ['-vf', 'scale=out_color_matrix=bt709,setparams=colorspace=smpte170m', '-colorspace', 'smpte170m'];
  ffmpeg`${green('64x36')} ${tags} -pix_fmt yuv420p -c:v libx264 -qp 0 ${file('mistagged.mp4')}`;
  expectNear((await colourOf(file('mistagged.mp4'), { sourceColour: 'bt709' })).rgb, GREEN, 3);
});
