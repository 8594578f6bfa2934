import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { cli } from './support/cli.ts';
import { decodeFrames, decodeSound, ffmpeg } from './support/ffmpeg.ts';
import { metadataOf, readJson, ROOT, scratchFolder } from './support/files.ts';
import { expectNear, qrOf, toneBursts } from './support/measure.ts';
import { counter } from './support/sources.ts';

const file = scratchFolder();
const run = (line, env) => cli(line.split(' '), { cwd: file(), env });

beforeAll(() => void ffmpeg`${counter(25, 1)} ${file('in.mp4')}`);

test('the defaults are those of WAVE’s script; stdout has the result, and stderr a few plain lines', async () => {
  const { status, stdout, stderr } = await run('annotate -d 0.2 in.mp4 new/default.mp4');
  expect([status, stdout]).toEqual([0, 'Wrote new/default.mp4\n']);
  expect(stderr).toMatch(/^(notice: .*\n)+(\d+% \| .*\n){1,4}$/);
  expect(metadataOf(file('new/default.mp4'))).toMatchObject({
    version: 0,
    specification_version: 0,
    command_line: 'mezzanine annotate -d 0.2 in.mp4 new/default.mp4',
    ffmpeg_command_line: expect.stringMatching(/-c:v libx264 /),
    properties: {
      width: 1920,
      height: 1080,
      frame_rate: 30,
      label: 'mezz',
      qr_positions: 4,
      start_indicator: false,
      end_indicator: false,
    },
  });
  expect(readJson(file('new/default_avsync.json')).patternWindowLength).toBe(5);
});

test.each(['640X360 -f 29,97 -d 0,2', '640×360 -f 30000/1001 -d 200ms'])('-r %s is read as typed', async (typed) => {
  const line = `annotate -r ${typed} -q 2 -w 7 -v 3 --spec-version 2 --start-end-indicators ENABLED --tonemap Disabled --json --quiet in.mp4 typed.mp4`;
  const { status, stdout, stderr } = await run(line);
  expect([status, stderr]).toEqual([0, '']);
  expect(JSON.parse(stdout).metadata).toMatchObject({
    version: 3,
    specification_version: 2,
    properties: { width: 640, frame_rate: 29.97, frame_count: 5, qr_positions: 2, end_indicator: true },
  });
  expect(await run(`${line} -m enabled -l other`)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('"code": "METADATA_MISMATCH"'),
  });
});

test.each([
  ['', /Usage/],
  ['annotate in.mp4', /missing required argument/],
  ['annotate --colour in.mp4 bad.mp4', /unknown option/],
  ['annotate -q 3 in.mp4 bad.mp4', /Expected 2, 4/],
  ['annotate -f 200 in.mp4 bad.mp4', /10 to 120/],
  ['annotate -w 20 in.mp4 bad.mp4', /windowLength/],
  ['annotate -s later in.mp4 bad.mp4', /the seek/],
  ['annotate --max-cll bright in.mp4 bad.mp4', /1000,400/],
  [`annotate -l ${'x'.repeat(65)} in.mp4 bad.mp4`, /at most 64/],
  ['annotate --without logo in.mp4 bad.mp4', /one of .*qr-code/],
  ['annotate in.mp4 bad.json', /ends in \.mp4/],
])('"%s" is wrong usage', async (line, message) => {
  expect(await cli(line.split(' ').filter(Boolean), { cwd: file() })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
  expect(existsSync(file('bad.mp4'))).toBe(false);
});

test.each([
  ['annotate --colour in.mp4 bad.mp4 --json', /unknown option '--colour'/],
  ['annotate --json in.mp4', /missing required argument 'output'/],
  ['quality --json in.mp4', /a reference and a distorted file/],
  [`annotate --json -l ${'x'.repeat(65)} in.mp4 bad.mp4`, /at most 64/],
])('"%s" gives its error as JSON', async (line, message) => {
  const { status, stdout } = await run(line);
  expect([status, JSON.parse(stdout).error]).toMatchObject([
    2,
    { code: 'INVALID_OPTION', message: expect.stringMatching(message) },
  ]);
});

test('doctor finds libvmaf wherever quality does', async () => {
  const { features } = JSON.parse((await run('doctor --json')).stdout);
  const { pooled } = JSON.parse((await run('quality --json in.mp4 in.mp4')).stdout);
  expect(features.find(({ name }) => name === 'libvmaf').available).toBe(pooled.vmaf !== null);
});

test('the demo needs no source, and no FFmpeg but the embedded one', async () => {
  const bare = { PATH: '', FFMPEG_PATH: '', FFPROBE_PATH: '' };
  expect(await run('demo -d 0.2', bare)).toMatchObject({ status: 0, stdout: expect.stringContaining('demo.mp4') });
  expect((await qrOf(decodeFrames(file('out/demo.mp4'))[5])).text).toBe('demo;00:00:00.200;0000006;30');
  expect(JSON.parse((await run('doctor --json', bare)).stdout).ffmpeg.origin).toBe('embedded');
});

test('a wrong FFMPEG_PATH is named', async () => {
  expect(await run('annotate in.mp4 bad.mp4', { FFMPEG_PATH: 'nowhere' })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/FFMPEG_PATH is "nowhere"/),
  });
});

test('--verify passes a good mezzanine, and fails one that a plugin has spoiled', async () => {
  const plugin = `import { defineOverlay } from ${JSON.stringify(join(ROOT, 'dist/index.js'))};
    export default defineOverlay({ name: 'blot', setup: () => (painter, frame) => frame.number === 9 && painter.fill('gray') });`;
  writeFileSync(file('blot.mjs'), plugin);
  for (const job of [
    'annotate -r 480x270 -d 1 in.mp4 checked.mp4',
    'batch in.mp4 checked -r {"480x270":[[30,1,0,"A",1,false]]}',
  ]) {
    expect((await run(`${job} --verify`)).status).toBe(0);
    const { status, stdout, stderr } = await run(`${job} --verify --plugin blot.mjs`);
    expect([status, stdout + stderr]).toEqual([1, expect.stringMatching(/unreadable.*9.*VERIFICATION_FAILED/i)]);
  }
});

test('--audio loops a WAV in place of the source, the beeps and the tones', async () => {
  ffmpeg`-f lavfi -i aevalsrc=0.3*sin(2*PI*500*t)|0:d=0.1:s=48000 ${file('tone.wav')}`;
  expect(
    (await run('annotate -r 480x270 -d 1 --start-end-indicators enabled --audio tone.wav --verify in.mp4 wav.mp4'))
      .status,
  ).toBe(0);
  const [left, right] = decodeSound(file('wav.mp4'));
  expectNear(toneBursts(left, 500, 0.3), [[0, 1]], 0.002);
  expect([toneBursts(left, 3000, 0.25), toneBursts(right, 500, 0.01)]).toEqual([[], []]);
});
