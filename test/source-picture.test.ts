import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { annotate, pixelAt } from 'wave-mezzanine';
import { decodeFrames, ffmpeg, probe, videoStream } from './support/ffmpeg.ts';
import { scratchFolder } from './support/files.ts';
import { expectNear, runsOf } from './support/measure.ts';
import { counter, countOf, readSource } from './support/sources.ts';

const file = scratchFolder();
const ORANGE = [200, 100, 40];
const orange = (size, after = '') => ['-f', 'lavfi', '-i', `color=c=0xc86428:s=${size}:r=25:d=0.4,format=rgba${after}`];
const to709 = 'scale=out_color_matrix=bt709';
const firstFrame = async (path, options) =>
  (await readSource(path, { resolution: '128x72', duration: 0.08, ...options })).frames[0];

/** The columns and the rows, as [start, end), that the picture covers. */
function extent(frame) {
  const lit = (count, at) => runsOf(Array.from({ length: count }, (_, i) => pixelAt(frame, ...at(i))[0] > 60))[0];
  return [lit(128, (x) => [x, 36]), lit(72, (y) => [64, y])];
}

test.each([
  [
    '4:3',
    orange('64x48'),
    [
      [16, 112],
      [0, 72],
    ],
  ],
  [
    'portrait',
    orange('36x64'),
    [
      [44, 84],
      [0, 72],
    ],
  ],
  [
    'wide',
    orange('128x32'),
    [
      [0, 128],
      [20, 52],
    ],
  ],
  [
    'anamorphic',
    orange('48x36', ',setsar=4/3'),
    [
      [0, 128],
      [0, 72],
    ],
  ],
  [
    'odd',
    orange('34x34', ',scale=33:33'),
    [
      [28, 100],
      [0, 72],
    ],
  ],
])('a %s picture is fitted at its display aspect, on black', async (_name, input, expected) => {
  ffmpeg`${input} -vf ${to709} -pix_fmt yuv420p -c:v ffv1 ${file('shape.mkv')}`;
  const frame = await firstFrame(file('shape.mkv'));
  expect(extent(frame)).toEqual(expected);
  expectNear(pixelAt(frame, 64, 36), ORANGE, 3);
});

test.each([
  ['rgb24', 'png', '', 'yuv444p', 'H.264', ORANGE],
  ['gbrp10le', 'ffv1', '', 'yuv444p10le', 'H.264', ORANGE],
  ['rgb48be', 'png', '', 'yuv444p10le', 'H.264', ORANGE],
  ['pal8', 'png', 'split[a][b];[a]palettegen[p];[b][p]paletteuse', 'yuv444p', 'H.264', ORANGE],
  ['gray', 'png', 'lutrgb=r=60:g=60:b=60', 'yuv420p', 'H.264', [60, 60, 60]],
  ['rgba', 'png', 'lutrgb=a=128', 'yuv444p', 'H.264', [100, 50, 20]],
  ['yuva420p', 'ffv1', `lutrgb=a=128,${to709}`, 'yuv420p', 'H.264', [100, 50, 20]],
  ['yuva444p10le', 'prores_ks', to709, 'yuv444p10le', 'H.264', ORANGE],
  ['yuv422p', 'ffv1', to709, 'yuv422p', 'H.264', ORANGE],
  ['yuv444p', 'ffv1', to709, 'yuv444p', 'H.264', ORANGE],
  ['yuv422p10le', 'ffv1', to709, 'yuv422p10le', 'H.264', ORANGE],
  ['yuvj420p', 'mjpeg', '', 'yuvj420p', 'H.265', ORANGE],
])('%s in %s keeps its colour', async (pixelFormat, codec, filters, expectedFormat, expectedCodec, colour) => {
  const source = file(codec === 'ffv1' ? 'kind.mkv' : 'kind.mov');
  ffmpeg`${orange('128x72')} -vf ${filters || 'null'} -pix_fmt ${pixelFormat} -c:v ${codec} -q:v 1 ${source}`;
  const { metadata } = await annotate(source, file('kind.mp4'), {
    resolution: '128x72',
    duration: 0.1,
    stages: () => [],
  });
  expect(metadata.properties).toMatchObject({ pixel_format: expectedFormat, codec: expectedCodec });
  expect(videoStream(file('kind.mp4')).pix_fmt).toBe(expectedFormat);
  expectNear(decodeFrames(file('kind.mp4'), 'rgb24')[0].rgb(64, 36), colour, 4);
});

test.each(['yuvj420p', 'yuv420p10le'])('full range in %s keeps every code, and its bars are 0', async (pixelFormat) => {
  const deep = pixelFormat.includes('10');
  const ramp = `color=s=256x108:d=0.2,format=${pixelFormat},geq=lum=${deep ? '4*X' : 'X'}:cb=${deep ? 512 : 128}:cr=${deep ? 512 : 128}`;
  ffmpeg`-f lavfi -i ${`${ramp},setparams=range=full`} -color_range pc -c:v libx264 -qp 0 ${file('full.mp4')}`;
  const options = { resolution: '256x144', duration: 0.1, profile: 'lossless', stages: () => [] };
  expect((await annotate(file('full.mp4'), file('full-out.mp4'), options)).metadata.properties.range).toBe('full');
  expect(videoStream(file('full-out.mp4')).color_range).toBe('pc');
  const [frame] = decodeFrames(file('full-out.mp4'), pixelFormat);
  const row = (y) => Array.from({ length: 256 }, (_, x) => frame.luma(x, y));
  expect(row(72)).toEqual(Array.from({ length: 256 }, (_, x) => (deep ? 4 * x : x)));
  expect(row(2)).toEqual(Array(256).fill(0));
});

test('BT.601 gets HEVC with its own tags, and annotations in its own matrix', async () => {
  ffmpeg`${orange('320x180', ',format=yuv420p,setparams=colorspace=smpte170m:color_primaries=smpte170m:color_trc=smpte170m')} -pix_fmt yuv420p -colorspace smpte170m -color_primaries smpte170m -color_trc smpte170m ${file('sd.mp4')}`;
  for (const [codec, name] of [
    ['auto', 'hevc'],
    ['avc', 'h264'],
  ]) {
    await annotate(file('sd.mp4'), file('sd-out.mp4'), {
      resolution: '320x180',
      duration: 0.1,
      startEndIndicators: 'start',
      codec,
    });
    const tags = {
      color_space: 'smpte170m',
      color_primaries: 'smpte170m',
      color_transfer: 'smpte170m',
      color_range: 'tv',
    };
    expect(videoStream(file('sd-out.mp4'))).toMatchObject({ codec_name: name, ...tags });
    expectNear(
      decodeFrames(file('sd-out.mp4'), 'rgb24')
        .slice(0, 2)
        .map((frame) => frame.rgb(224, 90)),
      [[0, 100, 0], ORANGE],
      4,
    );
  }
});

test.each(['tff', 'bff'])('interlaced %s becomes one whole picture a field, with a notice', async (scan) => {
  const interlace = ['-vf', `interlace=scan=${scan}:lowpass=0`, '-flags', '+ildct+ilme'];
  ffmpeg`${counter(50, 1)} ${interlace} -c:v libx264 -crf 1 -x264-params ${`${scan}=1`} ${file('fields.mp4')}`;
  const { frames, notices } = await readSource(file('fields.mp4'), { frameRate: 50, duration: 0.8 });
  expect(frames.map(countOf).slice(2)).toEqual(Array.from({ length: 38 }, (_, i) => i + 2));
  const { samples } = frames[20].planes[0];
  expectNear(samples[64 * 17 + 32], samples[64 * 18 + 32], 1);
  expect(notices).toContain('SOURCE_DEINTERLACED');
});

test('cover art before the video is passed over', async () => {
  ffmpeg`${orange('64x64')} -frames:v 1 ${file('cover.png')}`;
  ffmpeg`${counter(25, 1)} -i ${file('cover.png')} -map 0 -map 1 -c:v:0 libx264 -crf 1 -c:v:1 copy -disposition:v:1 attached_pic ${file('art.mp4')}`;
  // Streams are numbered as their boxes come, and FFmpeg writes the art's last.
  const bytes = readFileSync(file('art.mp4'));
  const [track, art] = [bytes.lastIndexOf('trak') - 4, bytes.lastIndexOf('udta') - 4];
  writeFileSync(
    file('art.mp4'),
    Buffer.concat([bytes.subarray(0, track), bytes.subarray(art), bytes.subarray(track, art)]),
  );
  expect(probe(file('art.mp4')).streams[0].disposition.attached_pic).toBe(1);
  expect((await readSource(file('art.mp4'))).frames.map(countOf)).toEqual([...Array(25).keys()]);
});

test('a still picture fills the stream, whatever its name', async () => {
  ffmpeg`${orange('64x36')} -frames:v 1 -pix_fmt rgb24 ${file('still.png')}`;
  writeFileSync(file('still%03d.PNG'), readFileSync(file('still.png')));
  const { frames } = await readSource(file('still%03d.PNG'), { frameRate: '29.97', duration: 2 });
  expect(frames).toHaveLength(59);
  expectNear(pixelAt(frames.at(-1), 32, 18), ORANGE, 2);
});
