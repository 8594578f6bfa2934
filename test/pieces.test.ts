import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { annotate, avcEncoder, parseLadder, planBatch, requireVerified, runBatch, testPattern } from 'wave-mezzanine';
import { findEmbedded, locateTool } from '../dist/media/index.js';
import { BIN, cli, ffmpegChildren, startCli } from './support/cli.ts';
import { ffmpeg, probe } from './support/ffmpeg.ts';
import { metadataOf, readJson, ROOT, scratchFolder, skipWithNotice } from './support/files.ts';

const file = scratchFolder();
const source = file('source.mp4');
const SMALL = { resolution: '480x270', profile: 'lossless', frameRate: 25, duration: 1.2, jobs: 1 };
const IN_THREE = { ...SMALL, pieceLength: 0.4 };

const folderOf = (output) => join(dirname(output), `.${basename(output, '.mp4')}.pieces`);
const picturesOf = (output) =>
  (existsSync(folderOf(output)) ? readdirSync(folderOf(output)) : [])
    .filter((name) => /-\d+-\d+\.mp4$/.test(name))
    .map((name) => join(folderOf(output), name));
/** The time and hash of every decoded frame and block of samples. */
const decoded = (path, kind) => ffmpeg`-i ${path} -map ${`0:${kind}`} -f framemd5 -`.toString();
const content = (path) => [decoded(path, 'v'), decoded(path, 'a')];

async function make(name, options, from = source) {
  const [codes, frames] = [[], []];
  const onProgress = (progress) => frames.push(progress.frames);
  const { path } = await annotate(from, file(name), {
    onNotice: ({ code }) => codes.push(code),
    onProgress,
    ...options,
  });
  return { path, codes, frames };
}

/** Stops a job when it has made the first two of three pieces. */
async function interrupt(run) {
  const [stop, codes] = [new AbortController(), []];
  const onProgress = ({ frames }) => frames > 20 && stop.abort();
  const stopped = run({ signal: stop.signal, onProgress, onNotice: ({ code }) => codes.push(code) });
  await expect(stopped).rejects.toMatchObject({ code: 'ABORTED' });
  expect(codes).toContain('PIECES_KEPT');
}
const interrupted = (name, options, from) =>
  interrupt((controls) => make(name, { ...IN_THREE, ...options, ...controls }, from));

let whole;
beforeAll(async () => {
  const tags = 'setparams=colorspace=bt2020nc:color_primaries=bt2020:color_trc=smpte2084';
  ffmpeg`-f lavfi -i testsrc2=s=160x90:r=24:d=0.875 -f lavfi -i anoisesrc=d=0.875:seed=1 ${source}`;
  ffmpeg`-i ${source} -vf ${tags} -pix_fmt yuv420p10le -colorspace bt2020nc -color_primaries bt2020 -color_trc smpte2084 ${file('hdr.mp4')}`;
  whole = content((await make('whole.mp4', SMALL)).path);
});

describe('the joins', () => {
  const HDR10 = { masteringDisplay: 'G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,1)' };
  const described = (path) =>
    probe(path).streams.map((stream) =>
      [
        ...['codec_tag_string', 'profile', 'pix_fmt', 'color_range', 'color_space', 'color_transfer', 'has_b_frames'],
        ...['time_base', 'start_pts', 'duration_ts', 'nb_frames', 'r_frame_rate', 'avg_frame_rate', 'channels'],
      ].map((key) => `${key}=${stream[key]}`),
    );
  const packetsOf = (path) => probe(path, '-select_streams', 'v', '-show_packets').packets;
  const lasting = (json) => ({ ...json, md5: '', name: '', URI: '', creation_date: '', ffmpeg_command_line: '' });

  test.each([
    ['lossless, across loops', source, { duration: 2.1, seek: 0.3, startEndIndicators: 'enabled', jobs: 2 }],
    ['B-frames', source, { duration: 0.87, profile: 'reference' }],
    ['HDR10 in lossless HEVC', file('hdr.mp4'), { duration: 0.8, ...HDR10 }],
  ])('do not show at 29.97: %s', async (name, from, changes) => {
    const options = { ...SMALL, frameRate: '29.97', ...changes };
    const one = await make(`${name}/one.mp4`, options, from);
    const cut = await make(`${name}/cut.mp4`, { ...options, pieceLength: 0.35 }, from);
    expect(cut.codes.toSorted()).toEqual([...one.codes, 'PIECES_PLANNED'].sort());
    expect(described(cut.path)).toEqual(described(one.path));
    expect(lasting(metadataOf(cut.path))).toEqual(lasting(metadataOf(one.path)));
    expect(readJson(file(name, 'cut_avsync.json'))).toEqual(readJson(file(name, 'one_avsync.json')));
    expect(decoded(cut.path, 'a')).toBe(decoded(one.path, 'a'));
    if (options.profile === 'lossless') expect(decoded(cut.path, 'v')).toBe(decoded(one.path, 'v'));
    else await requireVerified(cut.path);
    if (changes.masteringDisplay)
      expect(JSON.stringify(probe(cut.path, '-show_frames').frames.find((frame) => frame.width))).toContain(
        'Mastering',
      );

    const packets = packetsOf(cut.path);
    expect(packets.map(({ pts }) => pts).sort((a, b) => a - b)).toEqual(packets.map((_, index) => 1001 * index));
    expect(packets.map(({ dts }) => dts)).toEqual(packetsOf(one.path).map(({ dts }) => dts));
    expect([cut.frames.at(-1), cut.frames]).toEqual([packets.length, cut.frames.toSorted((a, b) => a - b)]);
    expect(readdirSync(file(name))).toHaveLength(6);
  });
});

describe('after an interruption', () => {
  test('a SIGKILL loses only the unfinished pieces', async () => {
    const output = file('killed', "it's 100%.mp4");
    const args = ['annotate', source, output, '-r', '480x270', '-f', 10, '-d', 8, '--piece-length', 1, '--jobs', 1];
    const first = startCli(args);
    await vi.waitFor(() => expect(picturesOf(output).length).toBeGreaterThan(1), { timeout: 90_000, interval: 10 });
    first.child.kill('SIGKILL');
    expect((await first.done).stderr).toContain(`kept in "${folderOf(output)}"`);
    const kept = picturesOf(output).length;
    expect(existsSync(output)).toBe(false);
    expect(await cli([...args, '--verify'])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining(`goes on from ${kept} of its 8 pieces`),
    });
    expect(readdirSync(file('killed'))).toHaveLength(3);
  });

  test('a whole piece is used, and a damaged one is made again', async () => {
    await interrupted('damaged.mp4');
    const [, second] = picturesOf(file('damaged.mp4'));
    const bytes = readFileSync(second);
    bytes[bytes.length >> 1] ^= 1;
    writeFileSync(second, bytes);
    const { path, codes, frames } = await make('damaged.mp4', IN_THREE);
    expect(codes).toEqual(expect.arrayContaining(['PIECES_REUSED', 'PIECES_DAMAGED']));
    expect([frames[0], frames.length]).toEqual([10, 21]);
    expect(content(path)).toEqual(whole);
  });

  test('pieces of other settings or another source are not used', async () => {
    const twin = file('twin.y4m');
    const writeTwin = (level) => {
      writeFileSync(twin, `YUV4MPEG2 W64 H36 F25:1 Ip A1:1\n${`FRAME\n${level.repeat(3456)}`.repeat(30)}`);
      utimesSync(twin, 1e9, 1e9);
    };
    const startsAfresh = async (changes) => {
      const stop = new AbortController();
      let first;
      const onNotice = ({ code }) => code.startsWith('PIECES') && ((first ??= code), stop.abort());
      await make('other.mp4', { ...IN_THREE, ...changes, onNotice, signal: stop.signal }, twin).catch(() => {});
      return first === 'PIECES_PLANNED';
    };
    writeTwin('P');
    await interrupted('other.mp4', {}, twin);
    for (const changes of [{ label: 'B' }, { seek: 0.04 }, { profile: 'fast' }, { duration: 1.6 }, { windowLength: 6 }])
      expect(await startsAfresh(changes), JSON.stringify(changes)).toBe(true);
    expect(await startsAfresh({ version: 5 })).toBe(false);
    writeTwin('Q');
    expect(await startsAfresh({})).toBe(true);
    await make('other.mp4', SMALL, twin);
    expect(existsSync(folderOf(file('other.mp4')))).toBe(false);
  });

  test('pieces with other parameter sets are made again', async () => {
    await interrupted('sets.mp4');
    const record = picturesOf(file('sets.mp4'))[1].replace(/mp4$/, 'json');
    writeFileSync(record, JSON.stringify({ ...readJson(record), parameterSets: '00' }));
    const { path, codes } = await make('sets.mp4', IN_THREE);
    expect([codes.includes('PIECES_DIFFER'), content(path)]).toEqual([true, whole]);
  });

  test('another build of FFmpeg finishes the stream', async (context) => {
    const other = findEmbedded('ffmpeg');
    if (!other || other === locateTool('ffmpeg').path) skipWithNotice(context, 'there is only one FFmpeg');
    const options = { ...IN_THREE, codec: 'hevc', profile: 'fast' };
    vi.stubEnv('FFMPEG_PATH', other);
    await interrupted('builds.mp4', options).finally(() => vi.unstubAllEnvs());
    const { path, codes } = await make('builds.mp4', options);
    expect(codes).toContain('PIECES_REUSED');
    await requireVerified(path);
  });
});

test('a run whose pieces another run removes still ends well', async () => {
  const args = ['annotate', source, file('twice.mp4'), '-r', '480x270', '-d', 0.2];
  let other;
  const onProgress = ({ frames }) => frames > 15 && (other ??= spawnSync(process.execPath, [BIN, ...args]));
  const { path } = await make('twice.mp4', { ...IN_THREE, onProgress });
  expect([other.status, content(path), existsSync(folderOf(path))]).toEqual([0, whole, false]);

  await Promise.all([make('twice.mp4', IN_THREE), make('twice.mp4', IN_THREE)]);
  expect([content(path), existsSync(folderOf(path))]).toEqual([whole, false]);
});

test.each(['-vn', '-an'])('the death of the encoder with %s ends the job and all its processes', async (mark) => {
  let killed;
  const kill = (encoder) => encoder && process.kill(encoder.pid, 'SIGKILL');
  const onProgress = () =>
    (killed ??= kill(ffmpegChildren().find(({ command }) => command.includes(mark) && command.includes('libx264'))));
  const made = make('dead/a.mp4', { ...SMALL, duration: 3600, onProgress });
  await expect(made).rejects.toMatchObject({ code: 'FFMPEG_FAILED' });
  await vi.waitFor(() => expect(ffmpegChildren()).toEqual([]), 30_000);
  expect(readdirSync(file('dead'))).toEqual([]);
});

test('jobs bounds the pieces in hand', async () => {
  let most = 0;
  const encoders = () => ffmpegChildren().filter(({ command }) => / -an .*pipe|pipe.* -an /.test(command)).length;
  const onProgress = ({ frames }) => frames % 5 === 0 && (most = Math.max(most, encoders()));
  await make('bounded.mp4', { ...SMALL, duration: 6, pieceLength: 2, jobs: 2, onProgress });
  expect(most).toBe(2);
});

describe('code of others', () => {
  const SDK = pathToFileURL(join(ROOT, 'dist', 'index.js'));
  const withPlugin = async (name, code, pieceLength) => {
    writeFileSync(file(`${name}.mjs`), `import { defineAudioStage, defineOverlay } from '${SDK}';\n${code}`);
    const plan = planBatch(
      [{ path: source, prefix: file(`${name}-${pieceLength}`) }],
      [parseLadder('{"480x270": [[25, 0.8, 0, "A", 1, false]]}')],
    );
    const codes = [];
    const plugins = [{ module: file(`${name}.mjs`) }];
    await runBatch(plan, { profile: 'lossless', pieceLength, plugins, onNotice: ({ code }) => codes.push(code) });
    return { codes, content: content(plan[0].output) };
  };

  test.each([
    [
      'counting',
      'STREAM_STAYS_WHOLE',
      `export default defineOverlay({ name: 'count', setup() {
        let x = 0;
        return (painter) => painter.fillRect({ x: (x += 2), y: 8, width: 8, height: 8 }, 'red');
      } });`,
    ],
    [
      'stateless',
      'PIECES_PLANNED',
      `export const stateless = true;
      export default () => [
        defineOverlay({ name: 'dot', setup: () => (painter, { index }) =>
          painter.fillRect({ x: 2 * index, y: 8, width: 8, height: 8 }, 'red') })(),
        defineAudioStage({ name: 'surround', setup: () => ({ addTrack: { channels: 6, language: 'fra' },
          process: (channels, { index }) => void channels[2].fill(index / 100) }) })(),
      ];`,
    ],
  ])('a %s plugin gives what it gives in one run', async (name, notice, code) => {
    const cut = await withPlugin(name, code, 0.4);
    expect(cut.codes).toContain(notice);
    expect(cut.content).toEqual((await withPlugin(name, code, 0)).content);
  });

  test.each([
    ['a stages function', { stages: (stages) => stages }, source],
    ['an adapter', { codec: { ...avcEncoder } }, source],
    ['a clip', {}, testPattern({ ...SMALL, duration: 0.4 })],
  ])('%s keeps a stream whole, and says so', async (_, changes, from) => {
    const { codes } = await make('foreign.mp4', { ...SMALL, duration: 0.4, pieceLength: 0.2, ...changes }, from);
    expect(codes.filter((code) => /PIECES|WHOLE/.test(code))).toEqual(['STREAM_STAYS_WHOLE']);
  });
});

test('a batch resumes, checks, skips and forces a stream in pieces', async () => {
  const ladder = parseLadder('{"480x270": [[25, 1.2, 0, "A", 1, true]]}');
  const plan = planBatch([{ path: source, prefix: file('batch', 'p') }], [ladder]);
  const options = { pieceLength: 0.4, jobs: 1, check: requireVerified };
  const run = async (changes) => {
    const codes = [];
    const { streams } = await runBatch(plan, { ...options, ...changes, onNotice: ({ code }) => codes.push(code) });
    return [streams[0].status, ...codes.filter((code) => code.startsWith('PIECES'))].join(' ');
  };
  const stop = (changes) => interrupt((controls) => runBatch(plan, { ...options, ...changes, ...controls }));
  await stop();
  expect(await run()).toBe('made PIECES_REUSED');
  expect(probe(plan[0].output.replace('.mp4', '_2ndAudio[English].mp4')).streams).toHaveLength(3);
  const written = statSync(plan[0].output).mtimeMs;
  expect([await run({ pieceLength: 0 }), await run({ metadataOnly: true })]).toEqual(['skipped', 'updated']);
  await stop({ force: true });
  expect(statSync(plan[0].output).mtimeMs).toBe(written);
  expect(await run({ force: true })).toBe('made PIECES_PLANNED');
});

test('a job that may not fit on its disk gets a warning before it starts', async () => {
  const [stop, notices] = [new AbortController(), []];
  const onNotice = (notice) => (notices.push(notice), notice.code === 'PIECES_PLANNED' && stop.abort());
  const huge = { resolution: '3840x2160', frameRate: 120, duration: 80_000, pixelFormat: 'yuv444p' };
  const made = make('huge/a.mp4', { ...SMALL, ...huge, onNotice, signal: stop.signal });
  await expect(made).rejects.toMatchObject({ code: 'ABORTED' });
  expect(notices).toContainEqual({ code: 'DISK_SPACE_LOW', message: expect.stringMatching(/free.*may need.*pieces/) });
  expect(readdirSync(file('huge'))).toEqual([]);
});

test.each(['-1', 'soon'])('%s is no piece length', (pieceLength) =>
  expect(make('bad.mp4', { pieceLength })).rejects.toMatchObject({ code: 'INVALID_OPTION' }),
);
