import { appendFileSync, existsSync, mkdirSync, readdirSync, rmSync, statSync, utimesSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { annotate, parseLadder, planBatch, runBatch } from 'wave-mezzanine';
import { cli, ffmpegChildren } from './support/cli.ts';
import { decodeFrames, ffmpeg, probe } from './support/ffmpeg.ts';
import { metadataOf, readJson, scratchFolder } from './support/files.ts';
import { FORMAT_1_LADDER, restoreFormat1 } from './support/format-1.ts';
import { qrOf } from './support/measure.ts';

const file = scratchFolder();
const source = file('source.mp4');
const row = (label, { rate = 25, seconds = 0.4, seek = 0, variants = 1, second = false } = {}) => [
  rate,
  seconds,
  seek,
  label,
  variants,
  second,
];
const planOf = (folder, table, changes) =>
  planBatch([{ path: source, prefix: file(folder, 'p'), ...changes }], [parseLadder(JSON.stringify(table))]);
const statuses = ({ streams }) => streams.map(({ status }) => status).join(' ');
const hashes = (path) => ffmpeg`-i ${path} -f framemd5 -`.toString();

beforeAll(() => {
  const tags = 'setparams=colorspace=bt2020nc:color_primaries=bt2020:color_trc=smpte2084';
  ffmpeg`-f lavfi -i testsrc2=s=320x180:r=30:d=1 -f lavfi -i sine=d=1 ${source}`;
  ffmpeg`-i ${source} -vf ${tags} -pix_fmt yuv420p10le -colorspace bt2020nc -color_primaries bt2020 -color_trc smpte2084 ${file('hdr.mp4')}`;
});

test.each([
  ['SDR', { path: source }],
  ['tone-mapped', { path: file('hdr.mp4'), tonemap: true }],
])('%s streams share one decode, and have the frames that they have alone', async (name, changes) => {
  const long = { seconds: 1.3 };
  const plan = planOf(
    name,
    {
      '480x270': [row('A', { ...long, variants: 2 }), row('A', { ...long, rate: 50 })],
      '320x240': [row('B', { ...long, rate: 12.5 })],
    },
    changes,
  );
  let decoders;
  const onProgress = () => (decoders ??= ffmpegChildren().filter(({ command }) => command.includes('rawvideo')));
  expect(statuses(await runBatch(plan, { profile: 'lossless', onProgress }))).toBe('made made made made');
  // The source plays twice, and the second loop's decoder starts early.
  expect([1, 2]).toContain(decoders.length);
  for (const { command } of decoders) {
    const steps = ['-f rawvideo', 'scale=480:270', 'tonemap='].map((step) => command.split(step).length - 1);
    expect(steps).toEqual([4, 2, changes.tonemap ? 1 : 0]);
  }

  for (const stream of plan) {
    await annotate(stream.source, file('alone.mp4'), {
      ...stream,
      profile: 'lossless',
      startEndIndicators: 'enabled',
      windowLength: 6,
    });
    expect(hashes(stream.output)).toBe(hashes(file('alone.mp4')));
  }
});

test('run again, it redoes only what is not whole or not the same', async () => {
  const plan = planOf('again', { '480x270': [row('A', { variants: 3 })] });
  const run = async (options) => statuses(await runBatch(plan, options));
  expect(await run()).toBe('made made made');
  const written = statSync(plan[2].output).mtimeMs;
  expect(await run({ commandLine: 'typed another way' })).toBe('skipped skipped skipped');

  appendFileSync(plan[0].output, 'x');
  rmSync(plan[1].output.replace('.mp4', '.json'));
  expect(await run()).toBe('made updated skipped');
  expect(await run({ version: 5 })).toBe('updated updated updated');
  expect([metadataOf(plan[2].output).version, statSync(plan[2].output).mtimeMs]).toEqual([5, written]);
  expect(await run({ version: 6, metadataOnly: true })).toBe('updated updated updated');
  expect(metadataOf(plan[0].output).version).toBe(6);

  plan.length = 1;
  expect(await run({ force: true })).toBe('made');
  expect(await run({ profile: 'lossless' })).toBe('made');
  expect(await run({ profile: 'lossless', without: ['border'] })).toBe('made');
  utimesSync(source, new Date(), new Date(0));
  expect(await run({ profile: 'lossless', without: ['border'] })).toBe('made');
});

test.each([
  ['avc', {}],
  ['hevc', { codec: 'hevc' }],
  ['reference', { profile: 'reference' }],
])('a stream that version 0.1.0 made is still current: %s', async (name, options) => {
  const path = restoreFormat1(file(name));
  const plan = planBatch([{ path, prefix: file(name, 'out', name) }], [parseLadder(FORMAT_1_LADDER)]);
  expect(statuses(await runBatch(plan, options))).toBe('skipped');
  expect(statuses(await runBatch(plan, { ...options, profile: 'lossless' }))).toBe('made');
});

test('a stream that fails its check is made again', async () => {
  const plan = planOf('checked', { '480x270': [row('A')] });
  expect((await runBatch(plan, { check: () => Promise.reject(new Error('too green')) })).streams[0].error.message).toBe(
    'too green',
  );
  expect(statuses(await runBatch(plan))).toBe('made');
});

test('one failed stream does not stop those that share its decode', async () => {
  mkdirSync(file('partly', 'p_A1_480x270@25_2.mp4'), { recursive: true });
  const ladder = JSON.stringify({ '480x270': [row('A', { seconds: 2, seek: '00:01:25', variants: 2, second: true })] });
  const { status, stdout, stderr } = await cli(['batch', source, file('partly', 'p'), '-r', ladder, '-v', 4]);
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /failed .*p_A1_480x270@25_2.mp4\n.*OUTPUT_UNWRITABLE[^]*1 made, 0 updated, 0 skipped, 1 failed/,
  );
  expect(stderr.match(/too short for 2 s from 00:01:25/g)).toHaveLength(1);
  expect(stderr).toMatch(/left \| A2@25/);

  const made = file('partly', 'p_A2_480x270@25_2.mp4');
  expect((await qrOf(decodeFrames(made)[49])).text).toBe('A2;00:00:02.000;0000050;25');
  expect(metadataOf(made)).toMatchObject({
    version: 4,
    properties: { qr_positions: 4, start_indicator: true, end_indicator: true },
  });
  expect(readJson(made.replace('.mp4', '_avsync.json')).patternWindowLength).toBe(6);
  expect(probe(made.replace('.mp4', '_2ndAudio[English].mp4')).streams).toHaveLength(3);
});

test('an encoder killed in mid-stream fails only its own stream', async () => {
  const plan = planOf('killed', { '480x270': [row('A', { seconds: 3 })], '512x288': [row('B', { seconds: 3 })] });
  let killed;
  const onProgress = ({ frames }) =>
    frames > 20 &&
    (killed ??= process.kill(ffmpegChildren().find(({ command }) => command.includes('libx264')).pid, 'SIGKILL'));
  const result = await runBatch(plan, { onProgress });
  expect(statuses(result).split(' ').sort()).toEqual(['failed', 'made']);
  expect(decodeFrames(result.streams.find(({ status }) => status === 'made').output)).toHaveLength(75);
});

test('jobs bounds the streams in hand', async () => {
  const inHand = [];
  await runBatch(planOf('bounded', { '480x270': [row('A', { variants: 3 })] }), {
    jobs: 2,
    onProgress: ({ current }) => inHand.push(current.length),
  });
  expect(Math.max(...inHand)).toBe(2);
});

test('the whole plan is checked before anything is written', async () => {
  const narrow = planOf('unchecked', { '480x270': [row('A')], '200x800': [row('B')] });
  await expect(runBatch(narrow)).rejects.toMatchObject({
    code: 'DOES_NOT_FIT',
    message: expect.stringContaining('p_B1_200x800'),
  });
  const missing = [narrow[0], ...planOf('unchecked', { '480x270': [row('C')] }, { path: file('gone.mov') })];
  await expect(runBatch(missing)).rejects.toMatchObject({ code: 'INPUT_UNREADABLE' });
  expect(existsSync(file('unchecked'))).toBe(false);
});

test('a stopped batch leaves nothing partial', async () => {
  const stop = new AbortController();
  const plan = planOf('stopped', { '480x270': [row('A', { seconds: 600, variants: 2 }), row('B')] });
  await expect(runBatch(plan, { jobs: 2, signal: stop.signal, onProgress: () => stop.abort() })).rejects.toMatchObject({
    code: 'ABORTED',
  });
  expect(readdirSync(file('stopped'))).toEqual([]);
});
