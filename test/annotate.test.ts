import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { annotate } from 'wave-mezzanine';
import { decodeBitPattern } from '../dist/overlays/index.js';
import { decodeFrames, decodeSound, ffmpeg, probe } from './support/ffmpeg.ts';
import { readJson, scratchFolder, sharedFile, skipWithNotice } from './support/files.ts';
import { expectNear, qrOf, runsOf, toneBursts, toneLevels } from './support/measure.ts';

const file = scratchFolder();
const wave = { resolution: '480x270', label: 'A1', windowLength: 6, startEndIndicators: 'enabled' };

beforeAll(() => {
  ffmpeg`-f lavfi -i testsrc2=s=480x270:r=25:d=1.6 -f lavfi -i aevalsrc=0.4*sin(2*PI*500*t):d=1.6:s=48000 -c:a pcm_s16le ${file('source.mov')}`;
});

describe.each([
  ['12.5', 12.5, 27, [2, 8, 15]],
  ['29.97', 30000 / 1001, 65, [2, 8, 32, 62]],
  ['120', 120, 264, [13, 37, 133, 253]],
])('a mezzanine at %s fps', (frameRate, fps, count, flashStarts) => {
  const output = file(`${frameRate}.mp4`);
  let frames, result;
  beforeAll(async () => {
    result = await annotate(file('source.mov'), output, { ...wave, frameRate, duration: 2.2 });
    frames = decodeFrames(output);
  });

  test('has every frame’s number in its QR code and its bit pattern', async () => {
    expect(frames).toHaveLength(count);
    for (const [index, frame] of frames.entries()) {
      const number = index + 1;
      const time = new Date(Math.round((1000 * number) / fps)).toISOString().slice(11, 23);
      expect((await qrOf(frame))?.text).toBe(`A1;${time};${String(number).padStart(7, '0')};${frameRate}`);
      const bits = decodeBitPattern((column, row) => frame.luma(5 + 2 * column, 5 + 2 * row));
      expect(bits).toEqual({
        number,
        frameCount: count,
        rateThousandths: Math.round(1000 * fps),
        width: 480,
        height: 270,
      });
    }
  });

  test('flashes for three frames, with a beep on each to within a millisecond', () => {
    const flashes = runsOf(frames.map((frame) => frame.luma(427, 44) > 128));
    expect(flashes).toEqual(flashStarts.map((start) => [start, start + 3]));
    const times = flashes.map((run) => run.map((index) => index / fps));
    for (const channel of decodeSound(output)) expectNear(toneBursts(channel, 3000, 0.25), times, 0.001);
    expectNear(
      readJson(result.syncPath).eventCentreTimes,
      times.map(([start, end]) => (start + end) / 2),
      1e-9,
    );
  });

  test('starts green and ends red, each with its tone, and has the source at half gain between', () => {
    const colours = decodeFrames(output, 'rgb24').map((frame) => frame.rgb(336, 135));
    expectNear(
      [colours[0], colours.at(-1)],
      [
        [0, 100, 0],
        [139, 0, 0],
      ],
      3,
    );
    const [left] = decodeSound(output);
    expectNear(
      toneBursts(left, 1000, 0.375),
      [
        [0, 1 / fps],
        [(count - 1) / fps, count / fps],
      ],
      0.002,
    );
    expectNear(toneLevels(left, 500)[48_000], 0.2, 0.01);
  });

  test('has tracks that start and end together, and JSON that describes it', () => {
    const [video, audio] = probe(output).streams;
    expect([video.codec_name, audio.codec_name, audio.sample_rate, audio.channels]).toEqual([
      'h264',
      'aac',
      '48000',
      2,
    ]);
    expectNear([video.start_time, audio.start_time, video.duration].map(Number), [0, 0, count / fps], 0.001);
    expectNear(Number(audio.duration), count / fps, 0.022);
    expect(readJson(result.metadataPath).Mezzanine).toEqual(result.metadata);
    expect(result.metadata).toMatchObject({
      md5: createHash('md5').update(readFileSync(output)).digest('hex'),
      properties: { frame_rate: Number(frameRate), frame_count: count, duration: Number((count / fps).toFixed(3)) },
    });
  });
});

test('lossless keeps every pixel that no overlay covers', async () => {
  await annotate(file('source.mov'), file('lossless.mp4'), {
    resolution: '480x270',
    frameRate: 25,
    duration: 1,
    profile: 'lossless',
  });
  const [before, after] = [file('source.mov'), file('lossless.mp4')].map((path) => decodeFrames(path, 'yuv420p'));
  // x, y, width and height of the label, timecode, QR codes, flash, bit pattern and markers, out to whole chroma samples.
  const covered = [
    [32, 22, 64, 34],
    [108, 204, 264, 34],
    [44, 62, 140, 142],
    [410, 26, 34, 36],
    [4, 4, 212, 12],
    [226, 0, 28, 22],
    [226, 248, 28, 22],
    [0, 120, 26, 30],
    [454, 120, 26, 30],
  ];
  const isClear = (x, y) =>
    x >= 2 &&
    x < 478 &&
    y >= 2 &&
    y < 268 &&
    !covered.some(([left, top, w, h]) => x >= left && x < left + w && y >= top && y < top + h);
  const clear = Uint8Array.from(after[0].data, (_, i) => {
    const chroma = (i - 480 * 270) % (240 * 135);
    return chroma < 0 || i < 480 * 270
      ? isClear(i % 480, Math.floor(i / 480))
      : isClear(2 * (chroma % 240), 2 * Math.floor(chroma / 240));
  });
  const changed = after.map(
    ({ data }, n) => data.filter((sample, i) => clear[i] && sample !== before[n].data[i]).length,
  );
  expect(changed).toEqual(Array(25).fill(0));
});

test('a boundaries image takes the markers’ place, stretched over the frame', async () => {
  ffmpeg`-f lavfi -i color=lime:s=16x16,format=rgba,geq=r=0:g=255:b=0:a=255*gte(X\\,12) -frames:v 1 ${file('edges.png')}`;
  ffmpeg`-f lavfi -i color=gray:s=64x36:d=1 ${file('grey.mp4')}`;
  await annotate(file('grey.mp4'), file('edges.mp4'), {
    resolution: '480x270',
    duration: 0.1,
    boundaries: file('edges.png'),
  });
  const [frame] = decodeFrames(file('edges.mp4'), 'rgb24');
  expectNear(
    [frame.rgb(465, 135), frame.rgb(15, 135)],
    [
      [0, 255, 0],
      [128, 128, 128],
    ],
    4,
  );
});

test.for([
  ['movie-hello.mp4', '59.94', '480x270', 'A1'],
  ['cockatoo.mp4', '25', '852x480', 'Ελλάδα'],
])('the outside checker finds no fault in %s', async ([name, frameRate, resolution, label], context) => {
  const [source, checker] = [sharedFile(context, 'footage', name), sharedFile(context, 'tools', 'wave_check.py')];
  if (spawnSync(checker).stderr?.includes('usage:') !== true || spawnSync('ffmpeg').error)
    skipWithNotice(context, 'the checker cannot run');
  await annotate(source, file('real.mp4'), { ...wave, frameRate, resolution, label, seek: 7, duration: 2 });
  expect(spawnSync(checker, [file('real.mp4')], { encoding: 'utf8' })).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/ok\n$/),
  });
});
