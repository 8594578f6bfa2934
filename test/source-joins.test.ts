import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { passthroughArguments } from '../dist/media/index.js';
import { ffmpeg, probe } from './support/ffmpeg.ts';
import { scratchFolder } from './support/files.ts';
import { expectNear } from './support/measure.ts';
import { blip, blipStarts, counter, countOf, joined, range, readSource } from './support/sources.ts';

const file = scratchFolder();
const AVC = '-c:v libx264 -crf 1 -g 10 -f mpegts';
const MPEG2 = '-c:v mpeg2video -q:v 1 -bf 2';

/** One second of a recording, with a blip in its middle. */
const part = (index, encoding, offset) =>
  ffmpeg`${counter(25, 1, 25 * index)} ${blip(0.5, 1)} ${encoding.split(' ')} -output_ts_offset ${offset} -`;

test.each([
  ['restart.vob', [`${MPEG2} -c:a ac3 -f vob`], [0, 0, 0]],
  ['jump.vob', [`${MPEG2} -c:a mp2 -f vob`, `${MPEG2} -c:a ac3 -f vob`], [0, 4, 500]],
  ['restart.ts', [`${AVC} -c:a aac`], [500, 0, 0]],
  ['jump.ts', [`${MPEG2} -c:a mp2 -f mpegts`], [0, 3, 50_000]],
  ['camera.mts', [`${AVC} -c:a ac3 -mpegts_m2ts_mode 1`], [0, 0.6, 0]],
  [
    'other-codecs.ts',
    [`${AVC} -c:a aac`, `${MPEG2} -c:a mp2 -f mpegts`, `${AVC} -c:a ac3 -mpegts_start_pid 300`],
    [0, 0, 0],
  ],
])('the parts of %s play end to end, in sync, through a seek and a loop', async (name, encodings, offsets) => {
  const parts = offsets.map((offset, i) => part(i, encodings[i % encodings.length], offset));
  const read = await readSource(joined(file(name), ...parts), { seek: 1.8, duration: 3.2 });
  expect(read.frames.map(countOf)).toEqual(range(80, (i) => (45 + i) % 75));
  expectNear(blipStarts(read), [0.7, 1.7, 2.7], 0.002);
  expect(read.notices).toContain('SOURCE_JOINED');
});

test('a part with no sound is silent', async () => {
  const path = joined(file('mute-part.ts'), part(0, `${AVC} -an`, 0), part(1, AVC, 0), part(2, `${AVC} -an`, 0));
  const read = await readSource(path, { duration: 3 });
  expect(read.frames.map(countOf)).toEqual(range(75));
  expectNear(blipStarts(read), [1.5], 0.002);
});

test.each([
  ['a seam between files whose timestamps follow on', () => [part(0, AVC, 10), part(1, AVC, 11)]],
  [
    'the turn of the 33-bit clock',
    () => [ffmpeg`${counter(25, 2)} ${blip(1.5, 2)} ${AVC.split(' ')} -output_ts_offset ${2 ** 33 / 90_000 - 2} -`],
  ],
])('%s is neither a join nor damage', async (_name, parts) => {
  const path = joined(file('whole.ts'), ...parts());
  const read = await readSource(path, { seek: 1.4, duration: 2.6 });
  expect(read.frames.map(countOf)).toEqual(range(65, (i) => (35 + i) % 50));
  // The first file's sound is padded to a whole packet, which is too little to cut.
  expectNear(blipStarts(read).at(-1), 2.1, 0.01);
  expect(read.notices).not.toContain('SOURCE_JOINED');
});

/** Twenty pictures, with a gap of `seconds` after the tenth. */
async function withGap(name, seconds, sound) {
  const gap = ['-vf', `setpts='PTS+gte(N,10)*${seconds}/TB'`, ...(await passthroughArguments())];
  ffmpeg`${counter(25, 0.8)} ${sound} ${gap} -c:v libx264 -crf 1 ${file(name)}`;
  return file(name);
}

test.each([
  ['pause.ts', 3, []],
  ['pause-with-sound.ts', 15, blip(0, 15.8)],
  ['pause.mkv', 100, []],
])('the pause in %s is held', async (name, seconds, sound) => {
  const read = await readSource(await withGap(name, seconds, sound), { seek: seconds + 0.2, duration: 0.6 });
  expect(read.frames.map(countOf)).toEqual(range(15, (i) => Math.max(9, 5 + i)));
});

test('a jump within one transport stream, and within a group of pictures, is closed', async () => {
  const read = await readSource(await withGap('leap.ts', 3600, []), { duration: 1.2 });
  expect(read.frames.map(countOf)).toEqual(range(30, (i) => i % 20));
});

test('a transport stream that has lost packets is damaged, also where it has seams', async () => {
  const noisy = (offset) => ffmpeg`-f lavfi -i testsrc2=s=128x72:d=1 -q:v 1 -output_ts_offset ${offset} -f mpegts -`;
  const path = joined(file('lossy.ts'), noisy(10), noisy(11));
  const lost = Number(probe(path, '-show_packets').packets[37].pos) + 188;
  const bytes = readFileSync(path);
  writeFileSync(path, Buffer.concat([bytes.subarray(0, lost), bytes.subarray(lost + 188)]));
  await expect(readSource(path, { duration: 2 })).rejects.toMatchObject({ code: 'SOURCE_DAMAGED' });
});
