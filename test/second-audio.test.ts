import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { addSecondAudio, createSource, encode, noise, spokenTrack, writeNoise } from 'wave-mezzanine';
import { locateTool } from '../dist/media/index.js';
import { cli, ffmpegChildren } from './support/cli.ts';
import { decodeSound, ffmpeg, probe } from './support/ffmpeg.ts';
import { scratchFolder, skipWithNotice } from './support/files.ts';
import { expectNear, runsOf, toneBursts } from './support/measure.ts';
import { lagOf, packetsOf, rms, tracksOf } from './support/sound.ts';

const path = scratchFolder();
const [VIDEO, NOISE] = [path('video.mp4'), path('noise.wav')];
const decibels = (samples) => 20 * Math.log10(rms(samples));

/** Says a quiet 11 kHz tone for 0.2 s, after a pause. The noise has nothing at that pitch. */
const toneEngine = {
  name: 'tone',
  speak: () => ({
    sampleRate: 32_000,
    samples: Float32Array.from({ length: 9600 }, (_, i) => (i < 3200 ? 0 : 0.1 * Math.sin((11 / 16) * Math.PI * i))),
  }),
};

function makeVideo(name, seconds, ...flags) {
  void ffmpeg`-f lavfi -i testsrc=s=64x36:r=10 -stream_loop -1 -i ${NOISE} -t ${seconds} -pix_fmt yuv420p -c:v libx264 -c:a aac ${flags} ${path(name)}`;
  return path(name);
}

/** The times at which the right channel, where the noise is not, starts to sound. */
function speechStarts(file) {
  const [, right] = decodeSound(file, 1);
  const tenths = Array.from(
    { length: right.length / 4800 },
    (_, i) => rms(right.subarray(4800 * i, 4800 * (i + 1))) > 0.002,
  );
  return runsOf(tenths).map(([start]) => start / 10);
}

beforeAll(async () => {
  await writeNoise(NOISE, { duration: 1 });
  makeVideo('video.mp4', 3, '-movflags', '+faststart');
});

describe('second-audio', () => {
  test('on a machine with nothing on its PATH, says English every 15 s beside the untouched tracks', async () => {
    const name = "-it's a: %d [é].MP4";
    copyFileSync(makeVideo('long.mp4', 16), path(name));
    const env = { PATH: '', FFMPEG_PATH: locateTool('ffmpeg').path, FFPROBE_PATH: locateTool('ffprobe').path };
    expect(await cli(['second-audio', '--quiet', '--', name], { cwd: path(), env })).toMatchObject({
      status: 0,
      stderr: '',
    });

    const output = path("-it's a: %d [é]_2ndAudio[English].MP4");
    for (const track of ['v', 'a:0']) expect(packetsOf(output, track)).toEqual(packetsOf(path(name), track));
    const { streams } = probe(output);
    expect(streams.slice(1)).toMatchObject([
      { disposition: { default: 1 } },
      { disposition: { default: 0 }, codec_name: 'aac', tags: { language: 'eng', handler_name: 'English' } },
    ]);
    expectNear(
      streams.map((stream) => Number(stream.duration)),
      [16, 16, 16],
      0.002,
    );
    expect(speechStarts(output)).toEqual([0, 15]);
    const [left, right] = decodeSound(output, 1);
    expectNear(decibels(Float32Array.of(rms(left), rms(right))), -23, 0.2);
    expect(lagOf(decodeSound(path(name))[0], decodeSound(output)[0], 48_000)).toBe(0);
    expect(lagOf(decodeSound(output)[0], left, 14 * 48_000)).toBe(0);

    const french = await cli(['second-audio', '--language', 'fr', VIDEO], { env });
    expect(french).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/needs espeak-ng.*SPEECH_FAILED.*install/s),
    });
  });

  test.each([
    ['44.1 kHz mono', 'mono.mov', ['-ar', 44_100, '-ac', 1]],
    ['sound that starts late', 'late.mp4', ['-af', 'asetpts=PTS+0.5/TB']],
    ['no edit list', 'plain.mp4', ['-use_editlist', 0]],
    ['Matroska', 'a.mkv', []],
    ['a transport stream', 'a.ts', []],
  ])('the tracks are within 1 ms of each other with %s', async (_, name, flags) => {
    const { path: output } = await addSecondAudio(makeVideo(name, 2, ...flags), { engine: toneEngine });
    const [first, second] = [0, 1].map((track) => {
      const bytes = ffmpeg`-copyts -i ${output} -map ${`0:a:${track}`} -af aresample=48000:async=1:min_hard_comp=0.0001:first_pts=0 -ac 1 -f f32le -`;
      return new Float32Array(new Uint8Array(bytes).buffer);
    });
    expect(Math.abs(lagOf(first, second, 60_000))).toBeLessThanOrEqual(48);
  });

  test("mixes an engine's speech, at full scale and on time, equally with the first track", async () => {
    const options = { engine: toneEngine, text: '../a=b: "c"', language: 'de', interval: 1.25 };
    const result = await addSecondAudio(VIDEO, options);
    expect(result.path).toBe(path('video_2ndAudio[.._a=b_ _c_].mp4'));
    expect(probe(result.path).streams[2].tags).toMatchObject({ language: 'deu', handler_name: options.text });
    const [[first], [left, right]] = [decodeSound(VIDEO), decodeSound(result.path, 1)];
    const gain = rms(left.subarray(24_000, 48_000)) / rms(first.subarray(24_000, 48_000));
    expectNear(
      toneBursts(right, 11_000, gain),
      [
        [0, 0.2],
        [1.25, 1.45],
        [2.5, 2.7],
      ],
      0.001,
    );
    expectNear((rms(right.subarray(2000, 8000)) * Math.SQRT2) / gain, 1, 0.1);
  });

  test('keeps further tracks after the new one', async () => {
    const once = await addSecondAudio(VIDEO, { engine: toneEngine, text: 'one' });
    const twice = await addSecondAudio(once.path, { engine: toneEngine, text: 'two' });
    expect(
      probe(twice.path)
        .streams.slice(2)
        .map(({ tags }) => tags.handler_name),
    ).toEqual(['two', 'one']);
    expect(packetsOf(twice.path, 'a:2')).toEqual(packetsOf(once.path, 'a:1'));
  });

  test('speech over long silence is not driven into distortion', async () => {
    const codes = [];
    const click = { name: 'click', speak: () => ({ sampleRate: 48_000, samples: Float32Array.of(0.5, 1, 0.5) }) };
    const silent = makeVideo('silent.mp4', 2, '-af', 'volume=0');
    const result = await addSecondAudio(silent, { engine: click, onNotice: ({ code }) => codes.push(code) });
    expect(codes).toEqual(['LEVEL_LIMITED']);
    expect(decodeSound(result.path, 1)[0].some((sample) => Math.abs(sample) > 1.2)).toBe(false);
  });

  test('espeak-ng says other languages', async (context) => {
    if (spawnSync('espeak-ng', ['--version']).status !== 0) skipWithNotice(context, 'espeak-ng is not installed');
    const result = await addSecondAudio(VIDEO, { language: 'fre', interval: 2 });
    expect(result).toEqual({
      path: path('video_2ndAudio[Français].mp4'),
      text: 'Français',
      language: 'fra',
      engine: 'espeak',
    });
    expect(speechStarts(result.path)).toEqual([0, 2]);
    await expect(addSecondAudio(VIDEO, { language: 'zza' })).rejects.toMatchObject({ code: 'SPEECH_FAILED' });
  });

  test('a failure or a stop is named, and leaves the earlier output and no process', async () => {
    mkdirSync(path('bad'));
    const output = path('bad', 'out.mp4');
    writeFileSync(output, 'earlier');
    writeFileSync(path('cut.mp4'), readFileSync(VIDEO).subarray(0, -15_000));
    const saying = (speak) => ({ engine: { name: 'mine', speak } });
    const halfWay = (act) => ({ engine: toneEngine, onProgress: ({ frames }) => frames > 10 && act() });
    const [stop, stopSpeech] = [new AbortController(), new AbortController()];
    const killEncoder = () =>
      ffmpegChildren().forEach(({ pid, command }) => command.includes('pipe:0') && process.kill(pid, 'SIGKILL'));
    for (const [file, options, code, message] of [
      [makeVideo('mute.mp4', 1, '-an'), {}, 'SOURCE_UNSUPPORTED', /mute\.mp4" has no audio/],
      [path('cut.mp4'), { engine: toneEngine }, 'SOURCE_DAMAGED', /cut\.mp4.*00:00:0[12]/],
      [VIDEO, { output: VIDEO, engine: toneEngine }, 'OUTPUT_IS_INPUT', /video\.mp4/],
      [VIDEO, { text: ' ' }, 'INVALID_OPTION', /something to say/],
      [VIDEO, { text: '日本語' }, 'SPEECH_FAILED', /flite.*日/],
      [VIDEO, { interval: 0.1, engine: toneEngine }, 'INVALID_OPTION', /takes 0\.2 s/],
      [VIDEO, saying(() => Promise.reject(new Error('no voice'))), 'SPEECH_FAILED', /mine: no voice/],
      [VIDEO, saying(() => ({ sampleRate: 8000, samples: new Float32Array(9) })), 'SPEECH_FAILED', /no sound/],
      [
        VIDEO,
        { ...saying(() => new Promise(() => stopSpeech.abort())), signal: stopSpeech.signal },
        'ABORTED',
        /stopped/,
      ],
      [VIDEO, { ...halfWay(() => stop.abort()), signal: stop.signal }, 'ABORTED', /stopped/],
      [VIDEO, halfWay(killEncoder), 'FFMPEG_FAILED', /SIGKILL/],
    ]) {
      await expect(addSecondAudio(file, { output, ...options })).rejects.toMatchObject({
        code,
        message: expect.stringMatching(message),
      });
    }
    expect([readdirSync(path('bad')), readFileSync(output, 'utf8')]).toEqual([['out.mp4'], 'earlier']);
    await expect.poll(() => ffmpegChildren()).toEqual([]);
  });
});

test('the stage adds a tagged track of the main sound and the speech, and leaves the main one', async () => {
  const clip = createSource({ resolution: '64x36', frameRate: 29.97, duration: 2 }).pipe(
    noise({ seed: 'a', duration: 1 }),
  );
  const spoken = clip.pipe(spokenTrack({ engine: toneEngine, interval: 1, language: 'es' }));
  const [[before], [main, added]] = [await tracksOf(clip), await tracksOf(spoken)];
  expect(main[0].every((sample, i) => sample === before[0][i])).toBe(true);
  expect(rms(added[0].map((sample, i) => sample - added[1][i] - main[0][i] / 2))).toBeLessThan(1e-6);
  expectNear(
    toneBursts(added[1], 11_000, 0.5),
    [
      [0, 0.2],
      [1, 1.2],
    ],
    0.001,
  );
  await encode(spoken, path('stage.mp4'));
  expect(probe(path('stage.mp4')).streams[2].tags).toMatchObject({ language: 'spa', handler_name: 'Español' });
});
