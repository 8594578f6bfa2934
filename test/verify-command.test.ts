import { readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { verify, verifyFiles } from 'wave-mezzanine';
import { cli, ffmpegChildren } from './support/cli.ts';
import { decodeFrames } from './support/ffmpeg.ts';
import { scratchFolder } from './support/files.ts';
import { qrOf } from './support/measure.ts';
import { altered, mezzanine, playing } from './support/planted.ts';

const at = scratchFolder();
const LABEL = '<script>"&';
const NAME = "-it's [a,b]; 100%d:é.MP4";
const [clean, faulty] = [at(NAME), at('faulty.mp4')];

beforeAll(async () => {
  await mezzanine(clean, { label: LABEL, resolution: '640x360', duration: 1 });
  altered(`file:${clean}`, faulty, {
    video: playing([
      [1, 14],
      [16, 20],
      [20, 30],
    ]),
  });
});

test('a clean file of any name exits with 0', async () => {
  const { status, stdout } = await cli(['verify', '--', NAME], { cwd: at() });
  expect(status).toBe(0);
  expect(stdout).toContain('30 of 30 frames');
});

test('a fault exits with 1, and --json lists the frames', async () => {
  const { status, stdout } = await cli(['verify', faulty, '--json']);
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({
    ok: false,
    frames: { expected: 30, seen: 29, missing: [15], repeated: [20], outOfOrder: [], unreadable: [] },
    avOffsetMs: { min: expect.closeTo(0, 0), median: expect.closeTo(0, 0), max: expect.closeTo(0, 0) },
  });
});

test("one file that cannot be opened does not cost the others' results", async () => {
  const { status, stdout } = await cli(['verify', at('gone.mp4'), faulty]);
  expect(status).toBe(1);
  expect(stdout).toMatch(/INPUT_UNREADABLE[^]*fault: 1 frame missing: 15\n.*fault: 1 frame repeated: 20/);
});

test('the page needs nothing else, escapes the label, and shows the faulty frames', async () => {
  await verifyFiles([faulty], { report: at('page.html') });
  const page = readFileSync(at('page.html'), 'utf8');
  expect(page).not.toMatch(/<script|href=|src="(?!data:)/);
  expect(page).toContain('&#60;script&#62;&#34;&#38;');
  const shown = [];
  for (const [, jpeg] of page.matchAll(/base64,([^"]+)/g)) {
    writeFileSync(at('thumbnail.jpg'), jpeg, 'base64');
    shown.push((await qrOf(decodeFrames(at('thumbnail.jpg'))[0])).text.split(';').at(-2));
  }
  expect(shown).toEqual(['0000016', '0000020']);
});

test('the page cannot replace an input', async () => {
  await expect(verifyFiles([faulty], { report: faulty })).rejects.toMatchObject({ code: 'OUTPUT_IS_INPUT' });
});

test('a bad limit is refused', async () => {
  await expect(verify(faulty, { maxAvOffset: -1 })).rejects.toMatchObject({ code: 'INVALID_OPTION' });
});

test('a stopped job leaves no process', async () => {
  const stopping = new AbortController();
  const options = { signal: stopping.signal, onProgress: () => stopping.abort() };
  await expect(verify(clean, options)).rejects.toMatchObject({ code: 'ABORTED' });
  await expect.poll(() => ffmpegChildren()).toEqual([]);
});
