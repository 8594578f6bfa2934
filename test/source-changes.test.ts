import { expect, test } from 'vitest';
import { openSource, preview, pixelAt, planBatch, readFrames, runBatch } from 'wave-mezzanine';
import { decodeFrames, ffmpeg } from './support/ffmpeg.ts';
import { scratchFolder } from './support/files.ts';
import { expectNear } from './support/measure.ts';
import { counter, countOf, joined, range, readSource, setMatrix } from './support/sources.ts';

const file = scratchFolder();
/** A raw bitstream of 20 pictures. It has no timestamps, so those of the joined file run on. */
const part = (index, size, ...encoding) =>
  ffmpeg`${counter(25, 0.8, 20 * index, size)} -c:v libx264 -crf 1 -bf 0 -g 8 ${encoding} -f h264 -`;

function remuxed(name, ...parts) {
  ffmpeg`-i ${joined(file('raw.h264'), ...parts)} -c copy ${file(name)}`;
  return file(name);
}

/** How many pixels of a row lie between the black bars. */
const litWidth = (row) => row.filter((luma) => luma > 17).length;
const widthOf = ({ planes, format }) => litWidth(planes[0].samples.subarray(18 * format.width, 19 * format.width));

test.each(['ts', 'mkv', 'mp4'])(
  'each size in %s is fitted on its own, through a seek and a loop',
  async (extension) => {
    const sizes = ['64x36', '96x72', '32x18', '36x72'];
    const path = remuxed(`sizes.${extension}`, ...sizes.map((size, i) => part(i, size)));
    const { frames } = await readSource(path, { seek: 1.2, duration: 3.2 });
    const indexes = range(80, (i) => (30 + i) % 80);
    expect(frames.map(countOf)).toEqual(indexes);
    expect(frames.map(widthOf)).toEqual(indexes.map((index) => [64, 48, 64, 18][Math.floor(index / 20)]));
  },
);

test('a change of pixel shape alone is followed, also in a loop that is kept', async () => {
  const path = remuxed('shapes.ts', part(0, '64x36'), part(1, '64x36', '-vf', 'setsar=3/4'));
  const { frames } = await readSource(path, { duration: 3.2 });
  expect(frames.map(widthOf)).toEqual(range(80, (i) => (i % 40 < 20 ? 64 : 48)));
});

test('a broadcast may switch between 16:9 and 4:3, and change its size, and loses no picture', async () => {
  const programme = (aspect, i) =>
    ffmpeg`${counter(25, 0.8, 20 * i, i < 2 ? '64x36' : '128x72')} -aspect ${aspect} -q:v 1 -bf 2 -output_ts_offset ${10 + 0.8 * i} -f mpegts -`;
  const path = joined(file('switch.ts'), ...['16:9', '4:3', '16:9'].map(programme));
  const { frames, notices } = await readSource(path, { seek: 1.4, duration: 2 });
  const indexes = range(50, (i) => (35 + i) % 60);
  expect(frames.map(countOf)).toEqual(indexes);
  expect(frames.map(widthOf)).toEqual(indexes.map((i) => (i >= 20 && i < 40 ? 48 : 64)));
  expect(notices).not.toContain('SOURCE_JOINED');
  expect(notices).not.toContain('SOURCE_PICTURE_REPEATED');
});

async function noticeOf(path, wanted) {
  const notices = [];
  const clip = await openSource(path, { resolution: '64x36', frameRate: 25, duration: 1.2 });
  for await (const frame of readFrames(clip, { onNotice: (notice) => notices.push(notice) })) void frame;
  return notices.find(({ code }) => code === wanted)?.message;
}

test.each(['mkv', 'mp4', 'h264'])('a notice gives the time at which pixels in %s change shape', async (extension) => {
  const shaped = remuxed(`shaped.${extension}`, part(0, '64x36'), part(1, '64x36', '-vf', 'setsar=3/4'));
  expect(await noticeOf(shaped, 'SOURCE_SHAPE_CHANGES')).toMatch(/near 00:00:00\.800,/);
  const resized = remuxed(`resized.${extension}`, part(0, '64x36'), part(1, '96x72'));
  expect(await noticeOf(resized, 'SOURCE_SHAPE_CHANGES')).toBeUndefined();
});

test('a preview tells of a change of shape if it shows a frame from after it', async () => {
  const shaped = remuxed('previewed.mkv', part(0, '64x36'), part(1, '64x36', '-vf', 'setsar=3/4'));
  const codesFor = async (frame) => {
    const codes = [];
    const onNotice = ({ code }) => codes.push(code);
    await preview(shaped, file('frame.png'), { resolution: '480x270', frameRate: 25, frames: [frame], onNotice });
    return codes;
  };
  expect(await codesFor(1)).not.toContain('SOURCE_SHAPE_CHANGES');
  expect(await codesFor(21)).toContain('SOURCE_SHAPE_CHANGES');
});

test.each(['vob', 'mkv', 'm2v'])(
  'a notice gives the time at which MPEG-2 in %s may lose a picture',
  async (extension) => {
    const sized = (size, i) => ffmpeg`${counter(25, 0.8, 20 * i, size)} -c:v mpeg2video -q:v 1 -bf 2 -f mpeg2video -`;
    const raw = joined(file('raw.m2v'), ...['640x360', '320x180'].map(sized));
    const path = file(`resized.${extension}`);
    ffmpeg`-fflags +genpts -i ${raw} -c copy ${path}`;
    expect(await noticeOf(path, 'SOURCE_PICTURE_REPEATED')).toMatch(/near 00:00:00\.[78]/);
  },
);

test('rotated video may change its size', async () => {
  const path = remuxed('rotated.mp4', part(0, '36x64'), part(1, '72x96'));
  setMatrix(path, [0, 1, -1, 0]);
  const { frames } = await readSource(path, { duration: 1.6 });
  expect(frames.map(countOf)).toEqual(range(40));
  expect(frames.map(widthOf)).toEqual(range(40, (i) => (i < 20 ? 64 : 48)));
});

test('interlaced video may start after progressive, and change its size', async () => {
  const fields = (index, size) =>
    ffmpeg`${counter(50, 0.4, 20 * index, size)} -vf interlace=lowpass=0 -flags +ildct -crf 1 -bf 0 -f h264 -`;
  const whole = ffmpeg`${counter(25, 0.4)} -crf 1 -bf 0 -f h264 -`;
  for (const [first, expected] of [
    [fields(0, '64x36'), (i) => i],
    [whole, (i) => (i < 20 ? i >> 1 : i)],
  ]) {
    const path = remuxed('fields.ts', first, fields(1, '96x72'), fields(2, '128x72'));
    const { frames } = await readSource(path, { frameRate: 50, duration: 1.2 });
    // Where one part meets the next, a field's missing rows are made from both.
    expect(frames.map(countOf).toSpliced(20, 1)).toEqual(range(60, expected).toSpliced(20, 1));
    expect(frames.map(widthOf)).toEqual(range(60, (i) => (i >= 20 && i < 40 ? 48 : 64)));
  }
});

test('changes of pixel format, range and matrix keep the colour', async () => {
  const orange = (format, matrix, levels = 'tv') => {
    const convert = `scale=out_color_matrix=${matrix}:out_range=${levels},format=${format}`;
    const tags = ['-vf', convert, '-colorspace', matrix, '-color_range', levels];
    return ffmpeg`-f lavfi -i color=c=0xc86428:s=64x36:d=0.2,format=rgba ${tags} -crf 1 -bf 0 -f h264 -`;
  };
  const parts = [
    orange('yuv420p', 'bt709'),
    orange('yuv444p10le', 'bt709'),
    orange('yuvj420p', 'bt709', 'pc'),
    orange('yuv422p', 'smpte170m'),
  ];
  const { frames } = await readSource(joined(file('formats.h264'), ...parts), { duration: 0.8 });
  expectNear(
    frames.map((frame) => pixelAt(frame, 32, 18)),
    Array(20).fill([200, 100, 40]),
    5,
  );
});

test('a change between SDR and HDR is refused', async () => {
  const tagged = (transfer) => ['-vf', `setparams=color_trc=${transfer}`, '-color_trc', transfer];
  const path = joined(
    file('to-hdr.h264'),
    part(0, '64x36', ...tagged('bt709')),
    part(1, '64x36', ...tagged('smpte2084')),
  );
  await expect(readSource(path, { duration: 1.6 })).rejects.toThrow(/between SDR and HDR near 00:00:00.800/);
});

test('streams that share a decode all follow changes and joins', async () => {
  const changing = ffmpeg`-i ${joined(file('raw.h264'), part(0, '64x36'), part(1, '96x72'))} -c copy -f mpegts -`;
  const last = ffmpeg`${counter(25, 0.8, 40)} -c:v libx264 -crf 1 -f mpegts -`;
  const entries = [25, 50, 12.5].map((frameRate) => ({
    ...{ resolution: '480x270', frameRate, duration: 2.4, seek: 0 },
    ...{ label: 'A', variants: 1, secondAudio: false },
  }));
  const source = { path: joined(file('batch.ts'), changing, last), prefix: file('out', 'b') };
  const { streams } = await runBatch(planBatch([source], [{ name: 'rates', entries }]), { profile: 'lossless' });
  expect(streams.map(({ status }) => status)).toEqual(['made', 'made', 'made']);
  streams.forEach(({ output }, stream) => {
    const frames = decodeFrames(output, 'yuv420p').slice(1, -1);
    const indexes = range(frames.length, (i) => Math.floor(((i + 1) * 25) / entries[stream].frameRate));
    expect(frames.map((frame) => (frame.luma(336, 135) - 20) / 2)).toEqual(indexes);
    expect(frames.map((frame) => frame.luma(440, 110) === 16)).toEqual(indexes.map((i) => i >= 20 && i < 40));
  });
});
