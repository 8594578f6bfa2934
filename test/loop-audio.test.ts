import { copyFileSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { createSource, loopAudio, loopWav, syncBeeps, writeNoise } from 'wave-mezzanine';
import { cli } from './support/cli.ts';
import { decodeSound, ffmpeg, probe } from './support/ffmpeg.ts';
import { scratchFolder } from './support/files.ts';
import { expectNear } from './support/measure.ts';
import { packetsOf, rms, tracksOf } from './support/sound.ts';

const path = scratchFolder();
const [VIDEO, NOISE] = [path('video.mp4'), path('noise.wav')];
const SECONDS = (60 * 1001) / 30_000;

/** 0.1 s with whole cycles of 500 Hz, at each of `peaks` in turn. */
function toneWav(name, rate, peaks, ...flags) {
  const channels = peaks.map((peak) => `${peak}*sin(1000*PI*t)`).join('|');
  void ffmpeg`-f lavfi -i ${`aevalsrc=${channels}:s=${rate}:n=${rate / 10}`} -frames:a 1 ${flags} ${path(name)}`;
  return path(name);
}
const toneError = (samples, peak) =>
  samples.reduce((worst, sample, i) => Math.max(worst, Math.abs(sample - peak * Math.sin((Math.PI * i) / 48))), 0);
const throughStage = async (wav) =>
  (
    await tracksOf(
      createSource({ resolution: '64x36', frameRate: 29.97, duration: 1 }).pipe(syncBeeps(), loopWav({ path: wav })),
    )
  )[0];

beforeAll(async () => {
  void ffmpeg`-f lavfi -i testsrc=s=64x36:r=30000/1001:d=2.002 -f lavfi -i sine=d=3 -pix_fmt yuv420p -movflags +faststart ${VIDEO}`;
  await writeNoise(NOISE, { duration: 0.33 });
});

describe('loop-audio', () => {
  test.each([
    ['mp4', []],
    ['mkv', ['-c:a', 'pcm_s16le']],
    ['ts', []],
  ])("copies the video of a .%s, and loops the WAV without a gap to the video's length", async (kind, flags) => {
    void ffmpeg`-i ${VIDEO} -c copy ${flags} ${path(`source.${kind}`)}`;
    const { path: output } = await loopAudio(path(`source.${kind}`), NOISE, { output: path('looped.mp4') });
    if (kind !== 'ts') expect(packetsOf(output, 'v')).toEqual(packetsOf(VIDEO, 'v'));
    const { streams } = probe(output);
    expectNear(
      streams.map((stream) => [Number(stream.start_time), Number(stream.duration)]),
      [
        [0, SECONDS],
        [0, SECONDS],
      ],
      0.002,
    );
    const [[loop], [left, right]] = [decodeSound(NOISE), decodeSound(output)];
    const error = left.subarray(0, 96_000).map((sample, i) => sample - loop[i % loop.length]);
    for (let i = 0; i < error.length; i += 480) expect(rms(error.subarray(i, i + 480))).toBeLessThan(rms(loop) / 4);
    expect(rms(right)).toBeLessThan(0.001);
  });

  test('names its output after both files, whatever they are called, in the working folder', async () => {
    const cwd = path('work');
    mkdirSync(cwd);
    copyFileSync(VIDEO, path('work', "-it's a: %d [é].MP4"));
    copyFileSync(NOISE, path('concat:音.WAV'));
    const run = await cli(['loop-audio', '--quiet', '--', "-it's a: %d [é].MP4", '../concat:音.WAV'], { cwd });
    expect(run).toMatchObject({ status: 0, stderr: '' });
    expect(probe(path('work', "-it's a: %d [é]_concat:音.mp4")).streams).toHaveLength(2);
  });

  test.each([
    [44_100, 1, '44100', 1, []],
    [48_000, 6, '48000', 6, []],
    [192_000, 3, '48000', 2, ['AUDIO_CONVERTED']],
  ])('keeps %i Hz and %i channels where AAC has them', async (sampleRate, channels, rate, count, notices) => {
    await writeNoise(path('layout.wav'), { duration: 0.1, sampleRate, channels });
    const codes = [];
    await loopAudio(VIDEO, path('layout.wav'), {
      output: path('layout.mp4'),
      onNotice: ({ code }) => codes.push(code),
    });
    const sound = probe(path('layout.mp4')).streams[1];
    expect([sound.sample_rate, sound.channels, codes]).toEqual([rate, count, notices]);
    expectNear(Number(sound.duration), SECONDS, 0.002);
  });

  test('bad input is named, and the earlier output stays', async () => {
    mkdirSync(path('bad'));
    const output = path('bad', 'out.mp4');
    writeFileSync(output, 'earlier');
    writeFileSync(path('cut.wav'), readFileSync(NOISE).subarray(0, 44 + 4 * 4800));
    writeFileSync(path('empty.wav'), '');
    void ffmpeg`-i ${VIDEO} -an -c copy -movflags +faststart ${path('whole.mp4')}`;
    const betweenPackets = Number(probe(path('whole.mp4'), '-show_packets').packets[50].pos);
    writeFileSync(path('cut.mp4'), readFileSync(path('whole.mp4')).subarray(0, betweenPackets));
    void ffmpeg`-i ${VIDEO} -an -c:v huffyuv -pix_fmt yuv422p ${path('huffyuv.avi')}`;
    for (const [video, wav, code, message] of [
      [VIDEO, path('cut.wav'), 'SOURCE_DAMAGED', /cut\.wav.*00:00:00\.100/],
      [VIDEO, path('empty.wav'), 'SOURCE_UNSUPPORTED', /empty\.wav" is not a WAV/],
      [VIDEO, toneWav('adpcm.wav', 8000, [1], '-c:a', 'adpcm_ms'), 'SOURCE_UNSUPPORTED', /adpcm\.wav/],
      [VIDEO, path('none.wav'), 'INPUT_UNREADABLE', /none\.wav/],
      [NOISE, VIDEO, 'SOURCE_UNSUPPORTED', /noise\.wav" has no video/],
      [path('cut.mp4'), NOISE, 'SOURCE_DAMAGED', /cut\.mp4.*00:00:01/],
      [path('huffyuv.avi'), NOISE, 'SOURCE_UNSUPPORTED', /cannot be copied into MP4/],
    ]) {
      await expect(loopAudio(video, wav, { output })).rejects.toMatchObject({
        code,
        message: expect.stringMatching(message),
      });
    }
    expect([readdirSync(path('bad')), readFileSync(output, 'utf8')]).toEqual([['out.mp4'], 'earlier']);
  });

  test('refuses a Matroska file that has lost a stretch in its middle', async () => {
    void ffmpeg`-f lavfi -i testsrc2=s=160x90:r=25:d=4 -g 10 -bf 0 -cluster_time_limit 400 ${path('holed.mkv')}`;
    const { packets } = probe(path('holed.mkv'), '-show_packets');
    const holed = readFileSync(path('holed.mkv')).fill(0, Number(packets[33].pos) + 20, Number(packets[36].pos));
    writeFileSync(path('holed.mkv'), holed);
    await expect(loopAudio(path('holed.mkv'), NOISE, { output: path('holed.mp4') })).rejects.toMatchObject({
      code: 'SOURCE_DAMAGED',
      message: expect.stringMatching(/holed\.mkv.*00:00:01\.3/),
    });
  });

  test('refuses to write over the video', async () => {
    symlinkSync(VIDEO, path('link.mp4'));
    await expect(loopAudio(VIDEO, NOISE, { output: path('link.mp4') })).rejects.toMatchObject({
      code: 'OUTPUT_IS_INPUT',
    });
  });
});

describe('loopWav', () => {
  test("replaces the sound with the WAV's own samples, past other chunks of odd sizes", async () => {
    const plain = readFileSync(NOISE);
    const extra = Buffer.from('bext\x05\0\0\0data!\0', 'latin1');
    writeFileSync(
      path('chunks.wav'),
      Buffer.concat([plain.subarray(0, 12), extra, plain.subarray(12, 36), extra, plain.subarray(36), extra]),
    );
    const [[loop], [left, right]] = [decodeSound(NOISE), await throughStage(path('chunks.wav'))];
    expect(left.length).toBeGreaterThan(2 * loop.length);
    expect(left.findIndex((sample, i) => sample !== loop[i % loop.length])).toBe(-1);
    expect(right.some(Boolean)).toBe(false);
  });

  test.each([
    ['8-bit mono', 8000, [0.5], ['-c:a', 'pcm_u8'], [0.5, 0.5], 0.02],
    ['24-bit', 44_100, [0.5, 0.25], ['-c:a', 'pcm_s24le'], [0.5, 0.25], 0.001],
    ['32-bit RF64', 96_000, [0.5, 0.25], ['-c:a', 'pcm_s32le', '-rf64', 'always'], [0.5, 0.25], 0.001],
    ['float', 22_050, [0.5, 0.25], ['-c:a', 'pcm_f32le'], [0.5, 0.25], 0.001],
    ['double', 48_000, [0.5, 0.25], ['-c:a', 'pcm_f64le'], [0.5, 0.25], 0.001],
    ['5.1', 48_000, [0.5, 0, 0.5, 1, 0.5, 0], [], [0.5, 0.5 / (2 + Math.SQRT2)], 0.001],
  ])('loops a WAV of %s samples without a seam', async (_, rate, peaks, flags, expected, tolerance) => {
    const channels = await throughStage(toneWav('tone.wav', rate, peaks, ...flags));
    expectNear(
      channels.map((samples, i) => toneError(samples, expected[i])),
      [0, 0],
      tolerance,
    );
  });

  test('reads a WAV that was written to a pipe', async () => {
    writeFileSync(path('piped.wav'), ffmpeg`-i ${toneWav('tone.wav', 48_000, [0.5])} -f wav -`);
    expect(toneError((await throughStage(path('piped.wav')))[0], 0.5)).toBeLessThan(0.001);
  });
});
