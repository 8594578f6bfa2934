import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, beforeEach, expect, test } from 'vitest';
import { annotate } from 'wave-mezzanine';
import { decodeFrames, ffmpeg } from './support/ffmpeg.ts';
import { metadataOf, scratchFolder } from './support/files.ts';
import { holdOpen } from './support/windows.ts';

const file = scratchFolder();
const NAMES = ['out.json', 'out.mp4', 'out_avsync.json'];
let folder;
const run = (options) =>
  annotate(file('source.mp4'), join(folder, 'out.mp4'), { resolution: '480x270', duration: 0.1, ...options });
const read = (name) => readFileSync(join(folder, name), 'latin1');

function expectWholeIn(place) {
  const video = join(place, 'out.mp4');
  expect(readdirSync(place)).toEqual(NAMES);
  expect(decodeFrames(video)).toHaveLength(3);
  expect(metadataOf(video).md5).toBe(createHash('md5').update(readFileSync(video)).digest('hex'));
}

beforeAll(() => void ffmpeg`-f lavfi -i testsrc2=s=160x90:d=1 ${file('source.mp4')}`);
beforeEach(({ task }) => {
  mkdirSync((folder = file(task.id)));
  for (const name of NAMES) writeFileSync(join(folder, name), `earlier ${name}`);
});

test.each(NAMES)('where %s is held open, the earlier files stay together and the new ones are kept', async (held) => {
  holdOpen(join(folder, held));
  const error = await run().catch((thrown) => thrown);
  const [kept, ...others] = readdirSync(folder);
  expect(error).toMatchObject({
    code: 'OUTPUT_UNWRITABLE',
    message: expect.stringContaining(`${held}": another program has it open`),
    remedy: expect.stringContaining(join(folder, kept)),
  });
  expect(others.map(read)).toEqual(NAMES.map((name) => `earlier ${name}`));
  expectWholeIn(join(folder, kept));
});

test('a file that is held only for a moment is replaced', async () => {
  holdOpen(join(folder, 'out.mp4'), 2);
  await run();
  expectWholeIn(folder);
});

test('a video that cannot take its name leaves no new JSON, and a later job leaves the kept files alone', async () => {
  for (const name of NAMES) rmSync(join(folder, name));
  const onProgress = () => mkdirSync(join(folder, 'out.mp4'), { recursive: true });
  await expect(run({ onProgress })).rejects.toMatchObject({ code: 'OUTPUT_UNWRITABLE' });
  const [kept, ...others] = readdirSync(folder);
  expect(others).toEqual(['out.mp4']);

  rmSync(join(folder, 'out.mp4'), { recursive: true });
  await run();
  expectWholeIn(join(folder, kept));
});
