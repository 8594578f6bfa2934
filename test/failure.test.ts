import { spawnSync } from 'node:child_process';
import { linkSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, beforeEach, expect, test, vi } from 'vitest';
import { annotate } from 'wave-mezzanine';
import { locateTool } from '../dist/media/index.js';
import { BIN, cli, ffmpegChildren, isRunning, startCli } from './support/cli.ts';
import { ffmpeg } from './support/ffmpeg.ts';
import { ROOT, scratchFolder } from './support/files.ts';

const file = scratchFolder();
const source = file('source.mp4');
const movie = ['-f', 'lavfi', '-i', 'testsrc2=s=320x180:r=25:d=4', '-f', 'lavfi', '-i', 'sine=d=4'];
const EARLIER = { 'out.json': 'earlier JSON', 'out.mp4': 'earlier video' };
let folder, output;

beforeAll(() => void ffmpeg`${movie} ${source}`);
beforeEach(({ task }) => {
  mkdirSync((folder = file(task.id)));
  output = join(folder, 'out.mp4');
  for (const [name, text] of Object.entries(EARLIER)) writeFileSync(join(folder, name), text);
});

const expectNothingLost = () =>
  expect(
    Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'latin1')])),
  ).toEqual(EARLIER);

/** A job of an hour, once it is encoding. At its rate the source's loop cannot be kept, so a decoder always runs. */
async function longJob(env) {
  const job = startCli(
    ['annotate', '-d', 3600, '-f', 29.97, '-r', '480x270', '--piece-length', 0, '--quiet', source, output],
    { env },
  );
  const isWriting = (name) => name.endsWith('.partial') && statSync(join(folder, name)).size > 0;
  await vi.waitFor(() => expect(readdirSync(folder).some(isWriting)).toBe(true), { timeout: 60_000 });
  return { ...job, children: ffmpegChildren(job.child.pid) };
}

async function expectEnded(job, status, message) {
  expect(await job.done).toMatchObject({ status, stderr: expect.stringMatching(message) });
  expect(job.children.filter(({ pid }) => isRunning(pid))).toEqual([]);
  expectNothingLost();
}

test.each([
  ['SIGINT', 130],
  ['SIGTERM', 143],
])('%s leaves no process, no partial file, and the earlier output', async (signal, status) => {
  const job = await longJob();
  job.child.kill(signal);
  await expectEnded(job, status, /ABORTED/);
});

test.each([
  ['encoder', 'libx264', 'SIGKILL'],
  ['encoder', 'libx264', 'SIGTERM'],
  ['decoder', 'rawvideo', 'SIGKILL'],
])('a killed %s (%s, %s) fails the job', async (_name, mark, signal) => {
  const job = await longJob();
  await vi.waitFor(
    () => process.kill(ffmpegChildren(job.child.pid).find(({ command }) => command.includes(mark)).pid, signal),
    10_000,
  );
  await expectEnded(job, 1, /(killed by SIGKILL|stopped by a signal).*FFMPEG_FAILED/);
});

test('a decoder that is killed as on Windows, with exit code 1 and no signal, is not blamed on the source', async () => {
  const script = `#!/bin/bash
    case "$*" in *rawvideo*) ;; *) exec "${locateTool('ffmpeg').path}" "$@";; esac
    exec 9>&2 2>/dev/null
    "${locateTool('ffmpeg').path}" "$@" 2>&9 || exit 1`;
  writeFileSync(file('windows-ffmpeg'), script, { mode: 0o755 });
  const job = await longJob({ FFMPEG_PATH: file('windows-ffmpeg') });
  const decoders = () => ffmpegChildren(job.child.pid).flatMap(({ pid }) => ffmpegChildren(pid));
  await vi.waitFor(() => process.kill(decoders()[0].pid, 'SIGKILL'), 10_000);
  expect(await job.done).toMatchObject({ status: 1, stderr: expect.stringMatching(/probably killed.*FFMPEG_FAILED/) });
  expectNothingLost();
});

test('the next run clears what a SIGKILL left', async () => {
  const job = await longJob();
  job.child.kill('SIGKILL');
  await job.done;
  await vi.waitFor(() => expect(job.children.filter(({ pid }) => isRunning(pid))).toEqual([]), 30_000);
  expect(readdirSync(folder).length).toBeGreaterThan(2);
  await annotate(source, output, { resolution: '480x270', duration: 0.1 });
  expect(readdirSync(folder)).toEqual(['out.json', 'out.mp4', 'out_avsync.json']);
});

test.each([
  [
    'on a frame',
    "if (frame.number === 30) throw new Error('out of ink')",
    /faulty, at frame 30: out of ink \[PLUGIN_FAILED\]/,
  ],
  ['from a timer', "if (frame.number === 30) setTimeout(() => { throw new Error('out of ink'); })", /out of ink/],
])('a plugin that throws %s fails the job, with a stack only under --debug', async (_name, fault, message) => {
  const plugin = `import { defineOverlay } from ${JSON.stringify(join(ROOT, 'dist/index.js'))};
    export default defineOverlay({ name: 'faulty', setup: () => (painter, frame) => { ${fault} } });`;
  writeFileSync(file('faulty.mjs'), plugin);
  const args = ['annotate', '-r', '480x270', '--quiet', '--plugin', file('faulty.mjs'), source, output];
  const { status, stderr } = await cli(args);
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect((await cli([...args, '--debug'])).stderr).toMatch(/^\s+at .*faulty\.mjs/m);
  expectNothingLost();
});

test('running out of room is named', () => {
  const args = [
    '-c',
    'ulimit -f 200; exec "$@"',
    'sh',
    process.execPath,
    BIN,
    'annotate',
    '-r',
    '480x270',
    source,
    output,
  ];
  expect(spawnSync('sh', args, { encoding: 'utf8' })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('DISK_FULL'),
  });
  expectNothingLost();
});

test('an output that is the source is refused, by any path or link', async () => {
  symlinkSync(source, file('soft.mp4'));
  linkSync(source, file('hard.mp4'));
  symlinkSync(file(), file('here'));
  const before = readFileSync(source);
  for (const path of [
    source,
    `${folder}/../source.mp4`,
    file('soft.mp4'),
    file('hard.mp4'),
    file('here', 'source.mp4'),
  ]) {
    await expect(annotate(source, path)).rejects.toMatchObject({ code: 'OUTPUT_IS_INPUT' });
  }
  expect(readFileSync(source).equals(before)).toBe(true);
});

const cutInHalf = (bytes) => bytes.subarray(0, (bytes.length >> 1) | 1);
const scramble = (bytes) => bytes.map((byte, i) => (Math.abs(i - bytes.length / 2) < 1500 ? (i * 167) >> 2 : byte));

test.each([
  ['cut.mp4', cutInHalf, '-movflags +faststart'],
  ['cut.mkv', cutInHalf, '-c:a aac'],
  ['cut.ts', cutInHalf, '-c:v mpeg2video -q:v 3'],
  ['cut.y4m', cutInHalf, '-an'],
  ['cut.avi', cutInHalf, '-q:v 3 -an'],
  ['scrambled.mp4', scramble, '-an'],
  ['scrambled.mkv', scramble, '-an'],
  ['scrambled.mov', scramble, '-an -c:v prores'],
])('%s is an error that names the file and the time', async (name, spoil, encoding) => {
  ffmpeg`${movie} ${encoding.split(' ')} ${file(name)}`;
  writeFileSync(file(name), spoil(readFileSync(file(name))));
  const error = await annotate(file(name), output, { resolution: '320x180', frameRate: 25, duration: 6 }).catch(
    (thrown) => thrown,
  );
  expect(error).toMatchObject({
    code: 'SOURCE_DAMAGED',
    message: expect.stringMatching(new RegExp(`${name}.* 00:00:0[12]\\.`)),
  });
  expectNothingLost();
});

test.each([
  ['missing.mp4', undefined, 'INPUT_UNREADABLE'],
  ['empty.mkv', () => '', 'SOURCE_UNSUPPORTED'],
  ['no-index.mp4', () => cutInHalf(readFileSync(source)), 'SOURCE_DAMAGED'],
  ['sound.wav', () => ffmpeg`-f lavfi -i sine=d=1 -f wav -`, 'SOURCE_UNSUPPORTED'],
])('the source %s gives its own error', async (name, content, code) => {
  if (content) writeFileSync(file(name), content());
  await expect(annotate(file(name), output)).rejects.toMatchObject({ code, message: expect.stringContaining(name) });
});

test('an FFmpeg that lacks an encoder or a filter is named before work starts', async () => {
  const script = `#!/bin/sh\ncase "$*" in *" -i "*) exit 9;; esac\n"${locateTool('ffmpeg').path}" "$@" | grep -v -e libx264 -e zscale\n`;
  writeFileSync(file('ffmpeg'), script, { mode: 0o755 });
  ffmpeg`${movie} -t 0.2 -vf setparams=colorspace=bt2020nc -colorspace bt2020nc ${file('wide.mp4')}`;
  const run = (...args) => cli(args, { env: { FFMPEG_PATH: file('ffmpeg') } });
  expect(await run('annotate', source, output)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/lacks the encoder libx264/),
  });
  const toneMapped = await run('annotate', '--tonemap', 'enabled', '--codec', 'hevc', file('wide.mp4'), output);
  expect(toneMapped.stderr).toMatch(/lacks the filter zscale/);
  expect(await run('doctor')).toMatchObject({ status: 1, stdout: expect.stringMatching(/missing +libx264/) });
  expectNothingLost();
});
