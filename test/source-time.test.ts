import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openSource, readFrames } from 'wave-mezzanine';
import { passthroughArguments } from '../dist/media/index.js';
import { ffmpegChildren } from './support/cli.ts';
import { ffmpeg, probe } from './support/ffmpeg.ts';
import { scratchFolder } from './support/files.ts';
import { expectNear } from './support/measure.ts';
import { blip, blipStarts, counter, countOf, range, readSource } from './support/sources.ts';

const file = scratchFolder();

test.each([
  ['h264.mp4', '-c:v libx264 -crf 1 -g 20 -c:a aac', 0.001],
  ['open-gop.mkv', '-c:v libx264 -crf 1 -x264-params keyint=12:open-gop=1 -c:a flac', 0.002],
  ['prores.mov', '-c:v prores -c:a pcm_s16le', 0.001],
  ['dnxhr.mov', '-vf scale=256:144 -c:v dnxhd -profile:v dnxhr_hq -pix_fmt yuv422p -c:a pcm_s24le', 0.001],
  ['mpeg2.ts', '-c:v mpeg2video -q:v 1 -bf 2 -c:a mp2', 0.002],
  ['h264.ts', '-c:v libx264 -crf 1 -g 20 -c:a ac3', 0.002],
  ['b-frames.avi', '-c:v libx264 -crf 1 -g 20 -c:a pcm_s16le', 0.001],
  ['mpeg4.avi', '-c:v mpeg4 -q:v 1 -bf 2 -c:a pcm_s16le', 0.001],
  ['mpeg2.vob', '-c:v mpeg2video -q:v 1 -bf 2 -c:a ac3', 0.002],
  ['vp9.webm', '-c:v libvpx-vp9 -lossless 1 -deadline realtime -c:a libopus', 0.008],
  ['offset.mkv', '-c:v ffv1 -c:a pcm_s16le -output_ts_offset 100', 0.002],
  ['no-duration.mkv', '-c:v ffv1 -c:a pcm_s16le -live 1', 0.002],
  ['fragmented.mp4', '-c:v libx264 -crf 1 -bf 0 -c:a alac -movflags frag_keyframe+empty_moov -f mov', 0.001],
])('%s seeks to the frame, and loops in sync', async (name, encoding, tolerance) => {
  ffmpeg`${counter(25, 2)} ${blip(1.6, 2)} ${encoding.split(' ')} ${file(name)}`;
  const read = await readSource(file(name), { seek: '00:00:01.4', duration: 2.6, pixelFormat: 'yuv420p' });
  expect(read.frames.map(countOf)).toEqual(range(65, (i) => (35 + i) % 50));
  expectNear(blipStarts(read), [0.2, 2.2], tolerance);
  expect(read.notices).toContain('SOURCE_LOOPS');
});

test.each(['raw.y4m', 'raw.h264', 'raw.m2v', 'raw.avi'])('%s, which has no sound, loops over silence', async (name) => {
  ffmpeg`${counter(25, 1)} ${{ 'raw.y4m': [], 'raw.m2v': ['-q:v', 1, '-bf', 2] }[name] ?? ['-c:v', 'libx264', '-crf', 1]} ${file(name)}`;
  const read = await readSource(file(name), { seek: 0.8 });
  expect(read.frames.map(countOf)).toEqual(range(25, (i) => (20 + i) % 25));
  expect(read.sound[0]).toEqual(new Float32Array(48_000));
  expect(read.notices).toContain('SOURCE_SILENT');
});

test.each([
  ['20', '50', (i) => Math.floor((i * 20) / 50)],
  ['60', '25', (i) => Math.floor((i * 60) / 25 + 0.25)],
  ['30000/1001', '29.97', (i) => i],
])('from %s to %s fps, each frame shows the picture of its time', async (from, frameRate, expected) => {
  ffmpeg`${counter(from, 1.5)} -c:v ffv1 ${file('rate.mkv')}`;
  const { frames } = await readSource(file('rate.mkv'), { frameRate });
  expect(frames.map(countOf)).toEqual(range(frames.length, expected));
});

test('a loop of rounded timestamps neither repeats nor loses a picture', async () => {
  ffmpeg`${counter('24000/1001', 1)} -frames:v 11 -c:v ffv1 ${file('rounded.mkv')}`;
  const { frames } = await readSource(file('rounded.mkv'), { frameRate: '23.976', duration: 1.5 });
  expect(frames.map(countOf)).toEqual(range(35, (i) => i % 11));
});

test('a variable frame rate holds each picture until the next', async () => {
  ffmpeg`${counter(25, 1)} -vf ${"select='lt(n,5)+eq(n,12)+gte(n,20)'"} -c:v ffv1 ${file('vfr.mkv')}`;
  const { frames } = await readSource(file('vfr.mkv'), { seek: 0.28, duration: 0.72 });
  expect(frames.map(countOf)).toEqual([...Array(5).fill(4), ...Array(8).fill(12), 20, 21, 22, 23, 24]);
});

test.each([
  ['starts late', ['-itsoffset', 0.3, ...blip(0.1, 0.5)], [], [0.4, 1.4, 2.4], 0],
  ['starts early', blip(0.8, 1.4), ['-itsoffset', 0.4], [0.8, 2.2], 10],
  ['is longer', blip(0.4, 1.7), [], [0.4, 1.4, 2.4], 0],
])('sound that %s stays with its picture through every loop', async (name, sound, videoOffset, starts, held) => {
  ffmpeg`${videoOffset} ${counter(25, 1)} ${sound} -c:v ffv1 -c:a pcm_s16le ${file(`${name}.mkv`)}`;
  const read = await readSource(file(`${name}.mkv`), { duration: 2.8 });
  expectNear(blipStarts(read), starts, 0.002);
  expect(read.frames.map(countOf)).toEqual(range(70, (i) => Math.max(0, (i % (25 + held)) - held)));
});

test('a loop that is no whole number of frames does not drift', async () => {
  ffmpeg`${counter(25, 0.52)} ${blip(0.2, 0.52)} -c:v libx264 -crf 1 -c:a pcm_s16le ${file('short.mov')}`;
  const read = await readSource(file('short.mov'), { frameRate: 30, duration: 4 });
  expectNear(
    blipStarts(read),
    range(8, (loop) => 0.2 + 0.52 * loop),
    0.001,
  );
  expectNear(
    read.frames.map(countOf).filter((_, i) => i % 6 === 0),
    range(20, (i) => (5 * i) % 13),
    0,
  );
});

test('a short loop is decoded once, and repeats free of what was painted on it', async () => {
  ffmpeg`${counter(25, 0.52)} -c:v ffv1 ${file('kept.mkv')}`;
  const clip = await openSource(file('kept.mkv'), { resolution: '64x36', frameRate: 12.5, seek: 0.2, duration: 8 });
  const [counts, decoders] = [[], []];
  for await (const frame of readFrames(clip)) {
    counts.push(frame.planes[0].samples[0]);
    frame.planes[0].samples.fill(0);
    if (frame.index === 30) decoders.push(...ffmpegChildren());
  }
  expect(decoders).toEqual([]);
  const decoded = [];
  for (let first = 0; first < 100; first += 20) {
    for await (const frame of readFrames(clip.excerpt(first, 20))) decoded.push(frame.planes[0].samples[0]);
  }
  expect(new Set(decoded).size).toBe(13);
  expect(counts).toEqual(decoded);
});

test('a capture that starts in mid-group starts at its first whole picture', async () => {
  ffmpeg`${counter(25, 3)} -c:v libx264 -crf 1 -g 25 -sc_threshold 0 ${file('whole.ts')}`;
  const cut = probe(file('whole.ts'), '-show_packets').packets[10].pos;
  writeFileSync(file('capture.ts'), readFileSync(file('whole.ts')).subarray(cut));
  expect((await readSource(file('capture.ts'))).frames.map(countOf)).toEqual(range(25, (i) => 25 + i));
});

test('an MP4 trimmed by its edit list starts and loops where the list says', async () => {
  ffmpeg`${counter(25, 3)} -crf 1 -g 75 -sc_threshold 0 ${file('untrimmed.mp4')}`;
  ffmpeg`-ss 2.2 -i ${file('untrimmed.mp4')} -c copy ${file('trimmed.mp4')}`;
  expect((await readSource(file('trimmed.mp4'))).frames.map(countOf)).toEqual(range(25, (i) => 55 + (i % 20)));
});

test('an MP4 with reordered pictures and long gaps plays to its last picture', async () => {
  ffmpeg`${counter(25, 2)} -vf ${"select='eq(n,0)+between(n,20,29)+eq(n,49)'"} -c:v ffv1 ${file('gaps.mkv')}`;
  ffmpeg`-i ${file('gaps.mkv')} ${await passthroughArguments()} -crf 1 ${file('gaps.mp4')}`;
  const { frames } = await readSource(file('gaps.mp4'), { duration: 2.4 });
  expect(frames.map(countOf)).toEqual(range(60, (i) => (i < 20 || i > 49 ? 0 : i === 49 ? 49 : Math.min(i, 29))));
});

test('an excerpt has the frames that the whole stream has', async () => {
  ffmpeg`${counter(25, 2)} -c:v libx264 -crf 1 ${file('excerpt.mp4')}`;
  const clip = await openSource(file('excerpt.mp4'), { resolution: '64x36', frameRate: 25, duration: 60 });
  const counts = [];
  for await (const frame of readFrames(clip.excerpt(1049, 3))) counts.push([frame.number, countOf(frame)]);
  expect(counts).toEqual([
    [1050, 49],
    [1051, 0],
    [1052, 1],
  ]);
});

test('a subtitle that outlasts the picture does not make the file longer, or damaged', async () => {
  writeFileSync(file('long.srt'), '1\n00:00:00,100 --> 00:00:30,000\nStill here\n');
  ffmpeg`${counter(25, 1)} -i ${file('long.srt')} -c:v ffv1 -c:s copy ${file('subtitled.mkv')}`;
  expect((await readSource(file('subtitled.mkv'), { duration: 1.2 })).frames.map(countOf)).toEqual(
    range(30, (i) => i % 25),
  );
});

test.each([
  ['too long', 3],
  ['too short', 0.5],
])('an MP4 whose header is %s loops after its last picture', async (_name, factor) => {
  ffmpeg`${counter(25, 1)} -crf 1 -bf 0 -use_editlist 0 ${file('misstated.mp4')}`;
  const bytes = readFileSync(file('misstated.mp4'));
  const duration = bytes.lastIndexOf('mdhd') + 20;
  bytes.writeUInt32BE(bytes.readUInt32BE(duration) * factor, duration);
  writeFileSync(file('misstated.mp4'), bytes);
  expect((await readSource(file('misstated.mp4'), { duration: 1.2 })).frames.map(countOf)).toEqual(
    range(30, (i) => i % 25),
  );
});

test('a Matroska file that has lost a cluster is damaged, whatever FFmpeg calls that', async () => {
  ffmpeg`${counter(25, 3)} -c:v ffv1 -g 1 -cluster_time_limit 300 ${file('holed.mkv')}`;
  const bytes = readFileSync(file('holed.mkv'));
  const { pos } = probe(file('holed.mkv'), '-show_packets').packets[40];
  const cluster = bytes.indexOf(Buffer.from('1f43b675', 'hex'), Number(pos));
  writeFileSync(file('holed.mkv'), bytes.fill(0, cluster, cluster + 40));
  await expect(readSource(file('holed.mkv'), { duration: 2.9 })).rejects.toMatchObject({ code: 'SOURCE_DAMAGED' });
});

test('a seek past the end gives the source’s length', async () => {
  ffmpeg`${counter(25, 1.2)} ${file('brief.mp4')}`;
  await expect(openSource(file('brief.mp4'), { seek: 1.2 })).rejects.toMatchObject({
    code: 'SEEK_PAST_END',
    message: expect.stringContaining('1.2 s'),
  });
});
