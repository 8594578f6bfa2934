import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openSource, readFrames } from 'wave-mezzanine';
import { passthroughArguments } from '../dist/media/index.js';
import { ffmpeg } from './support/ffmpeg.ts';
import { scratchFolder, sharedFile } from './support/files.ts';
import { joined, range } from './support/sources.ts';

const file = scratchFolder();
const PASSTHROUGH = await passthroughArguments();
const FRAME_BYTES = 128 * 72 * 1.5;
const RUNS = 3;
const hash = (...planes) => planes.reduce((md5, plane) => md5.update(plane), createHash('md5')).digest('hex');

const moving = (rate = 25, seconds = 4, size = '128x72') => [
  '-f',
  'lavfi',
  '-i',
  `testsrc2=s=${size}:r=${rate}:d=${seconds}`,
];
const encoded = (encoding, rate) => (path) => ffmpeg`${moving(rate)} ${encoding.split(' ')} ${PASSTHROUGH} ${path}`;
const x264 = (parameters) => `-c:v libx264 -preset veryfast -x264-params keyint=20:scenecut=0:${parameters}`;
const X265 = '-c:v libx265 -preset ultrafast -x265-params keyint=20:min-keyint=5:bframes=3:open-gop=1:log-level=none';
const MPEG2 = '-c:v mpeg2video -bf 2 -g 15';
const FIELDS = '-vf interlace -flags +ildct+ilme';

function trimmed(path) {
  encoded(x264('bframes=3'))(file('untrimmed.mp4'));
  ffmpeg`-ss 0.52 -i ${file('untrimmed.mp4')} -c copy ${path}`;
}

/** With no table of key frames, an MP4 claims that every picture is one. */
function allClaimedKey(path) {
  encoded('-c:v mpeg4 -g 40')(path);
  const bytes = readFileSync(path);
  bytes.write('free', bytes.lastIndexOf('stss'));
  writeFileSync(path, bytes);
}

async function hashesOf(stream) {
  const hashes = [];
  for await (const { planes } of readFrames(stream)) hashes.push(hash(...planes.map(({ samples }) => samples)));
  return hashes;
}

const seeded = (name, property) =>
  fc.assert(property, { seed: parseInt(hash(name).slice(0, 7), 16), numRuns: RUNS, endOnFailure: true });

test.each([
  ['open-gop.mp4', encoded(x264('open-gop=1'))],
  ['open-gop.ts', encoded(x264('open-gop=1'))],
  ['intra-refresh.mkv', encoded(x264('intra-refresh=1'))],
  ['intra-refresh.ts', encoded(x264('intra-refresh=1'))],
  ['edit-list.mp4', trimmed],
  ['false-keys.mp4', allClaimedKey],
  ['h264.avi', encoded(x264('bframes=3'))],
  ['h264.flv', encoded(x264('bframes=3'))],
  ['hevc.mp4', encoded(X265)],
  ['hevc.ts', encoded(X265)],
  ['mpeg2.mxf', encoded(MPEG2)],
  ['mpeg2.vob', encoded(MPEG2)],
  ['mpeg4.avi', encoded('-c:v mpeg4 -bf 2 -g 15')],
  ['vp9.webm', encoded('-c:v libvpx-vp9 -deadline realtime -g 30')],
])('a seek in %s gives the frames that FFmpeg decodes from the start', async (name, make) => {
  make(file(name));
  const raw = ffmpeg`-i ${file(name)} ${PASSTHROUGH} -f rawvideo -`;
  const whole = range(raw.length / FRAME_BYTES, (i) => hash(raw.subarray(i * FRAME_BYTES, (i + 1) * FRAME_BYTES)));
  const seeksRight = async (first) => {
    const options = { resolution: '128x72', frameRate: 25, seek: `${40 * first}ms`, duration: 1 };
    const expected = range(25, (i) => whole[(first + i) % whole.length]);
    expect(await hashesOf(await openSource(file(name), options))).toEqual(expected);
  };
  await seeded(name, fc.asyncProperty(fc.noBias(fc.integer({ min: 1, max: whole.length - 1 })), seeksRight));
});

test.for([6.5, 10.5])('a seek to %s s in an MP4 with an unusual edit list is exact', async (seek, context) => {
  const path = sharedFile(context, 'faults', 'androidx', 'iibbibb_editlist_videoonly.mp4');
  const shape = { resolution: '88x72', frameRate: 10 };
  const whole = await hashesOf(await openSource(path, { ...shape, duration: seek + 1 }));
  expect(await hashesOf(await openSource(path, { ...shape, seek, duration: 1 }))).toEqual(whole.slice(-10));
});

test('a seek into the last refresh cycle, after which the decoder gives no picture, is exact', async () => {
  encoded(x264('intra-refresh=1:keyint=40'))(file('late.mp4'));
  const clip = await openSource(file('late.mp4'), { resolution: '128x72', frameRate: 25, duration: 4 });
  expect(await hashesOf(clip.excerpt(98, 2))).toEqual((await hashesOf(clip)).slice(98));
});

const recording = (size, encoding) => ffmpeg`${moving(50, 1.4, size)} ${encoding.split(' ')} -`;
const SOME_PICTURES = "-vf select='lt(mod(n*n,37),11)*not(between(n,40,85))'";

test.each([
  ['interlaced.mp4', '50', encoded(`${FIELDS} ${x264('tff=1')}`, 50)],
  ['interlaced.ts', '29.97', encoded(`${FIELDS} ${MPEG2}`, '60000/1001')],
  ['ntsc.mkv', '25', encoded(x264('bframes=3'), '30000/1001')],
  ['film.mov', '29.97', encoded(x264('bframes=3'), 24)],
  ['variable.mp4', '29.97', encoded(`${SOME_PICTURES} ${x264('bframes=3')}`, 30)],
  ['slides.mkv', '12.5', encoded(x264('keyint=3:min-keyint=1:bframes=2:b-adapt=0:open-gop=1'), 3)],
  [
    'joined.ts',
    '59.94',
    (path) =>
      joined(
        path,
        ...['128x72', '96x72', '128x72'].map((size, i) => recording(size, `${i ? FIELDS : '-an'} ${MPEG2} -f mpegts`)),
      ),
  ],
  [
    'changing.mkv',
    '50',
    (path) => {
      const parts = ['64x36', '128x96', '256x144'].map((size, i) =>
        recording(
          size,
          `${i === 1 ? FIELDS : `-r 25 -pix_fmt ${i ? 'yuv444p' : 'yuv420p'}`} ${x264('bframes=0')} -f h264`,
        ),
      );
      ffmpeg`-i ${joined(file('changing.h264'), ...parts)} -c copy ${path}`;
    },
  ],
])('an excerpt of %s at %s fps has the very pictures of an unbroken run', async (name, frameRate, make) => {
  make(file(name));
  const clip = await openSource(file(name), { resolution: '96x54', frameRate, seek: 0.31, duration: 9 });
  const whole = await hashesOf(clip);
  expect(new Set(whole).size).toBeGreaterThan(3);
  const isExact = async (first) => {
    expect(await hashesOf(clip.excerpt(first, 20))).toEqual(whole.slice(first, first + 20));
  };
  await seeded(name, fc.asyncProperty(fc.noBias(fc.integer({ min: 1, max: whole.length - 20 })), isExact));
});
