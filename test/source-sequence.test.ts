import { mkdirSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { pixelAt, planBatch, preview, runBatch } from 'wave-mezzanine';
import { inspectJobSource } from '../dist/media/index.js';
import { confine, confinePath } from '../packages/queue/dist/confine.js';
import { sourceIdentity } from '../packages/wave/dist/batch/stream-state.js';
import { cli } from './support/cli.ts';
import { decodeSound, ffmpeg } from './support/ffmpeg.ts';
import { metadataOf, scratchFolder } from './support/files.ts';
import { expectNear, toneBursts } from './support/measure.ts';
import { blip, counter, range, readSource } from './support/sources.ts';

const file = scratchFolder();
const indexOf = (frame) => Math.round(pixelAt(frame, 32, 18)[0] / 20);

/** Twelve pictures whose red is 20 × their index. */
function sequence(folder, pattern, first, pixelFormat = 'rgb24') {
  mkdirSync(file(folder), { recursive: true });
  const pictures = 'color=s=64x36:d=0.48,format=gbrp,geq=r=20*N:g=100:b=50';
  ffmpeg`-f lavfi -i ${pictures} -pix_fmt ${pixelFormat} -start_number ${first} ${file(folder.replaceAll('%', '%%'), pattern)}`;
  return file(folder);
}

test.each([
  ['png', '%04d.png', 0, 'rgb24'],
  ['100% tiff', 'reel2_%05d.tif', 86_400, 'rgb48le'],
  ['dpx', 'shot.%d.dpx', 95, 'gbrp10le'],
])('the folder "%s", or its pattern %s, plays at 24 fps, seeks and loops', async (folder, pattern, first, format) => {
  sequence(folder, pattern, first, format);
  writeFileSync(file(folder, `._${pattern.replace(/%\d*d/, '7')}`), '');
  for (const path of [file(folder), file(folder, pattern)]) {
    const read = await readSource(path, { frameRate: 24, seek: 0.25, duration: 0.75 });
    expect(read.frames.map(indexOf)).toEqual(range(18, (i) => (6 + i) % 12));
    expect(read.format.colour.transfer).toBe('bt709');
  }
});

test.each([
  ['23,976', '24000/1001', (i) => i % 12],
  [5, 25, (i) => Math.floor(i / 5)],
])('a sourceRate of %s sets its speed', async (sourceRate, frameRate, expected) => {
  const { frames } = await readSource(sequence('rate', '%02d.png', 1), { sourceRate, frameRate });
  expect(frames.map(indexOf)).toEqual(range(frames.length, expected));
});

test('pictures may differ in size, and a grey one does not take the colour from the rest', async () => {
  const folder = sequence('mixed', '%d.png', 1);
  ffmpeg`-f lavfi -i color=s=32x18 -frames:v 1 -pix_fmt gray ${file('mixed', '1.png')}`;
  expect((await readSource(folder, { frameRate: 24, duration: 0.5 })).frames.map(indexOf)).toEqual(range(12));
});

test('a missing, empty or second sequence is an error that names the cause', async () => {
  const folder = sequence('faulty', '%03d.png', 1);
  await expect(readSource(folder, { sourceRate: 0 })).rejects.toMatchObject({ code: 'INVALID_OPTION' });
  writeFileSync(file('faulty', '012.png'), '');
  await expect(readSource(folder)).rejects.toMatchObject({ code: 'SOURCE_DAMAGED' });
  rmSync(file('faulty', '007.png'));
  await expect(readSource(folder)).rejects.toThrow(`lacks "${file('faulty', '007.png')}"`);
  await expect(readSource(file('faulty', 'x%03d.png'))).rejects.toMatchObject({ code: 'INPUT_UNREADABLE' });
  sequence('faulty', 'matte%03d.png', 1);
  await expect(readSource(folder)).rejects.toThrow(/more than one image sequence/);
});

test('a preview does not overwrite a picture of its source', async () => {
  const folder = sequence('previewed', '%d.png', 1);
  await expect(preview(folder, file('previewed', '5.png'))).rejects.toMatchObject({ code: 'OUTPUT_IS_INPUT' });
});

test('annotate takes the three source flags, and finds the licence beside the folder', async () => {
  sequence('film', '%05d.tif', 1);
  writeFileSync(file('film_LICENSE.txt'), 'CC BY');
  ffmpeg`${blip(0.7, 1)} ${file('film.wav')}`;
  const flags = ['--source-rate', 12, '--source-audio', file('film.wav'), '--source-colour', 'bt601', '--codec', 'avc'];
  const shape = ['-r', '480x270', '-d', 1, '-f', 24];
  expect(await cli(['annotate', ...shape, ...flags, file('film', '%05d.tif'), file('film.mp4')])).toMatchObject({
    status: 0,
  });
  expect(metadataOf(file('film.mp4'))).toMatchObject({
    properties: { matrix_coefficients: 'smpte170m' },
    source: { name: 'film', license: 'CC BY' },
  });
  expectNear(toneBursts(decodeSound(file('film.mp4'))[0], 1000, 0.25).at(-1), [0.7, 0.8], 0.005);
});

const entries = [
  { resolution: '480x270', frameRate: 24, duration: 0.125, seek: 0, label: 'A', variants: 1, secondAudio: false },
];
const planFor = (path, prefix) => planBatch([{ path, prefix }], [{ name: 'short', entries }]);

test('a batch makes a stream again when a picture, or what is said of the source, changes', async () => {
  const plan = planFor(sequence('batched', '%d.png', 1), file('out', 'b'));
  const status = async (options) => (await runBatch(plan, options)).streams[0].status;
  ffmpeg`${blip(0, 1)} ${file('batched.wav')}`;
  const options = {};
  expect([await status(options), await status({ sourceRate: 24 })]).toEqual(['made', 'skipped']);
  for (const change of [{ sourceRate: 25 }, { sourceAudio: file('batched.wav') }, { sourceColour: 'bt709' }]) {
    expect(await status(Object.assign(options, change))).toBe('made');
  }
  sequence('batched', '%d.png', 2);
  expect(await status(options)).toBe('made');
});

test('a queue’s root confines the sound and every picture', async () => {
  const root = file('root');
  sequence('root/frames', '%d.png', 1);
  const [stream] = planFor('frames/%d.png', 'out/a');
  expect((await confine(stream, root)).source).toBe(file('root', 'frames', '%d.png'));
  writeFileSync(file('secret.png'), '');
  symlinkSync(file('secret.png'), file('root', 'frames', '13.png'));
  await expect(confine(stream, root)).rejects.toThrow(/13.png" is outside the root/);
  await expect(confinePath('../secret.wav', root)).rejects.toThrow(/outside the root/);
});

test('a file that is read as it is tagged keeps the identity that stored batch states have for it', async () => {
  ffmpeg`${counter(25, 0.2)} ${file('plain.mp4')}`;
  const { size, mtimeMs } = statSync(file('plain.mp4'));
  const source = await inspectJobSource(file('plain.mp4'), {});
  expect(await sourceIdentity(source)).toEqual(['plain.mp4', size, Math.floor(mtimeMs)]);
});
