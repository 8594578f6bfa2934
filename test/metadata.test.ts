import { copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { annotate, rewriteMetadata } from 'wave-mezzanine';
import { ffmpeg } from './support/ffmpeg.ts';
import { readJson, scratchFolder, sharedFile } from './support/files.ts';
import { counter } from './support/sources.ts';

const file = scratchFolder();
const [source, output] = [file('film.mp4'), file('film_A1.mp4')];
const made = {
  resolution: '480x270',
  frameRate: 10,
  duration: 6,
  label: 'A1',
  windowLength: 6,
  startEndIndicators: 'enabled',
};
let original;

beforeAll(async () => {
  ffmpeg`${counter(25, 4)} ${source}`;
  writeFileSync(file('film_CTA_LICENSE.txt'), Buffer.from('\xa9 \x93Film\x94\r\n\r\n  by   CTA\r\n', 'latin1'));
  writeFileSync(file('film_LICENSE.txt'), Buffer.from('\ufeffFree\nto use', 'utf16le'));
  original = await annotate(source, output, made);
});

/** Every key in order, with the type that Python reads it as. */
const skeleton = (path) =>
  readFileSync(path, 'utf8')
    .replace(/: ".*"(,?)\r?$/gm, ': str$1')
    .replace(/\d+\.\d+/g, 'float')
    .replace(/: \d+/g, ': int')
    .split(/\s+/)
    .join('');

test('the JSON has the keys, order and types of WAVE’s release', (context) => {
  expect(skeleton(original.metadataPath)).toBe(
    skeleton(sharedFile(context, 'reference/release-4/tos_A1_480x270@30_60.json')),
  );
  const theirs = readJson(sharedFile(context, 'reference/clip/hello_C1_640x360@29.97_4_avsync.json'));
  expect(Object.keys(readJson(original.syncPath))).toEqual(Object.keys(theirs));
});

test('licences are read in any encoding, folded to a line, and written as ASCII', () => {
  expect([original.metadata.license, original.metadata.source.license]).toEqual(['© “Film” by CTA', 'Free to use']);
  expect(readFileSync(original.metadataPath, 'utf8')).toContain('"\\u00a9 \\u201cFilm\\u201d by CTA"');
});

test('rewriting changes the release, and keeps the video and its record', async () => {
  const video = readFileSync(output);
  const { metadata } = await rewriteMetadata(source, output, { ...made, version: 5 });
  expect(metadata).toEqual({ ...original.metadata, version: 5 });
  rmSync(original.metadataPath);
  await rewriteMetadata(source, output, made);
  expect(readJson(original.metadataPath).Mezzanine).toMatchObject({
    md5: metadata.md5,
    properties: metadata.properties,
    ffmpeg_command_line: '',
  });
  expect(readFileSync(output).equals(video)).toBe(true);
});

test.each([
  [{ resolution: '640x360' }, /size is 480x270/],
  [{ frameRate: 12 }, /frame rate is 10/],
  [{ duration: 5 }, /frame count is 60/],
  [{ codec: 'hevc' }, /codec is h264/],
  [{ label: 'B1', qrPositions: 2 }, /label is "A1".*4 QR positions/],
  [{ startEndIndicators: 'disabled', windowLength: 4 }, /a start frame.*an end frame.*window length of 4/],
])('rewriting with %j is refused', async (change, message) => {
  const before = readFileSync(original.metadataPath, 'utf8');
  await expect(rewriteMetadata(source, output, { ...made, ...change })).rejects.toMatchObject({
    code: 'METADATA_MISMATCH',
    message: expect.stringMatching(message),
  });
  expect(readFileSync(original.metadataPath, 'utf8')).toBe(before);
});

test('a file from WAVE’s scripts gets the properties that they gave it', async (context) => {
  const theirs = sharedFile(context, 'reference/clip/hello_C1_640x360@29.97_4.mp4');
  copyFileSync(theirs, file('theirs.mp4'));
  const options = { ...made, resolution: '640x360', frameRate: '29.97', duration: 4, label: 'C1' };
  const { md5, properties } = readJson(theirs.replace('.mp4', '.json')).Mezzanine;
  expect((await rewriteMetadata(source, file('theirs.mp4'), options)).metadata).toMatchObject({
    md5,
    properties: { ...properties, scan: 'progressive' },
  });
});
