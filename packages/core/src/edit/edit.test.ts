import { setImmediate } from 'node:timers/promises';
import { filter, share } from 'rxjs';
import { describe, expect, test, vi } from 'vitest';
import { PIXEL_FORMATS } from '../format/pixel-format.js';
import {
  createSource,
  defineAudioStage,
  defineOverlay,
  defineTransform,
  isVideoFrame,
  pipeClip,
  pixelAt,
  readFrames,
  resize,
  retime,
  splice,
  trim,
} from '../public.js';
import { readItems } from '../stream/read-items.js';
import { sampleOfFrame } from '../time/frame-time.js';

/** Each picture holds `base` plus its index, and each sample its own place. */
const counter = (frameRate, duration, base = 0, seen = () => {}) =>
  createSource({ resolution: '8x8', frameRate, duration, pixelFormat: 'yuv420p12le' }, () => ({
    video: (_, frame) => (seen(frame), void frame.planes[0].samples.fill(base + frame.index)),
    audio: (channels, { startSample }) => channels.forEach((all) => all.forEach((_, i) => (all[i] = startSample + i))),
  }));
const add = (amount) =>
  defineOverlay({ name: 'add', setup: () => (_, frame) => void (frame.planes[0].samples[0] += amount) })();
const upTo = (count, from = 0) => Array.from({ length: count }, (_, i) => from + i);

async function read(stream) {
  const frames = [];
  for await (const item of readItems(stream, {}, true)) {
    if (isVideoFrame(item)) frames.push({ number: item.number, time: item.time, picture: item.planes[0].samples[0] });
    else Object.assign(frames.at(-1), { start: item.startSample, sound: item.tracks.at(-1)[0].join() });
  }
  return frames;
}
const picturesOf = (frames) => frames.map(({ picture }) => picture);
const soundOf = (frames) => frames.map(({ sound }) => sound).join();
const firstFrame = async (stream) => {
  for await (const frame of readFrames(stream)) return frame;
};

describe('splice', () => {
  test('numbers and times its parts straight through, each part’s sound starting with its picture', async () => {
    const lengths = [4, 3, 1, 2, 4];
    const clip = splice(...lengths.map((count, part) => trim(counter('29.97', 1, 100 * part), { count })));
    const frames = await read(clip);
    expect(picturesOf(frames)).toEqual(lengths.flatMap((count, part) => upTo(count, 100 * part)));
    expect(frames.map(({ number, time }) => [number, time])).toEqual(upTo(14).map((i) => [i + 1, (i * 1001) / 30000]));
    const at = (index) => sampleOfFrame(index, clip.format.frameRate, 48_000);
    const sound = [0, 4, 7, 8, 10].flatMap((first, part) =>
      upTo(at(first + lengths[part]) - at(first)).map((sample) => Math.min(sample, at(lengths[part]) - 1)),
    );
    expect(soundOf(frames)).toBe(sound.join());
  });

  test('copies nothing, and keeps the pace of its sink', async () => {
    const [memory, made] = [new Set(), []];
    const part = counter(30, 2, 0, (frame) => (memory.add(frame.planes[0].samples.buffer), made.push(frame.index)));
    for await (const item of readItems(splice(part, part).pipe(add(1)), {}, true)) {
      await setImmediate().then(setImmediate);
      expect(made.length - item.index).toBeLessThanOrEqual(6);
      if (isVideoFrame(item)) expect(memory.has(item.planes[0].samples.buffer)).toBe(true);
    }
    expect(memory.size).toBeLessThanOrEqual(12);
  });

  test('carries a track that its parts’ stages add, and disposes of those when it is left', async () => {
    const dispose = vi.fn();
    const setup = () => ({ addTrack: { channels: 1 }, process: ([only]) => void only.fill(7), dispose });
    const part = pipeClip(counter(25, 0.2), [defineAudioStage({ name: 'track', setup })()]);
    expect(soundOf(await read(splice(part, part)))).toBe(Array(19_200).fill(7).join());
    await firstFrame(splice(part, part));
    await vi.waitFor(() => expect(dispose).toHaveBeenCalledTimes(3));
    await expect(read(splice(part, counter(25, 0.2)))).rejects.toThrow(/changes from .*2\+1 channels to .*2 channels/);
  });

  test('refuses what does not fit', async () => {
    expect(() => splice(counter(25, 1), counter(30, 1))).toThrow(/part 2 is 8x8 at 30 fps.* part 1 is 8x8 at 25 fps/);
    expect(() => splice(counter(25, 1).pipe(filter(isVideoFrame)))).toThrow('Expected a clip for splice');
    expect(() => splice(counter(10, 50_000), counter(10, 50_000))).toThrow('must last under 24 hours');
    expect(() => trim(counter(25, 1), { first: 25 })).toThrow('frame indexes 0 to 24');
    const dropping = Object.assign(
      filter(({ index }) => index !== 3),
      { stageName: 'drop' },
    );
    await expect(read(splice(pipeClip(counter(25, 1), [dropping])))).rejects.toThrow('gave frame 5 where frame 4');
  });
});

describe('retime', () => {
  test.each([
    [24, 30, [0, 1, 1, 2, 3, 4, 5, 5]],
    [30, 60, [0, 0, 1, 1, 2, 2, 3, 3]],
    [60, 24, [0, 2, 5, 7, 10, 12, 15, 17]],
    [30, '29.97', [0, 1, 2, 3, 4, 5, 6, 7]],
    [10, 120, [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1]],
  ])('from %s to %s shows the picture on screen, painted once, with every sample', async (from, to, pictures) => {
    const clip = retime(counter(from, 0.5), { frameRate: to });
    const frames = await read(clip.pipe(add(1000)));
    expect(picturesOf(frames).slice(0, pictures.length)).toEqual(pictures.map((picture) => picture + 1000));
    expect(frames).toHaveLength(Math.floor(to / 2));
    expect(soundOf(frames)).toBe(upTo(sampleOfFrame(frames.length, clip.format.frameRate, 48_000)).join());
  });
});

test.each([
  ['splice', () => splice(counter('29.97', 0.14), pipeClip(counter('29.97', 0.1), [add(50)]), counter('29.97', 0.14))],
  ['trim', () => trim(counter('59.94', 1), { first: 7, count: 9 })],
  ['retime up', () => retime(counter('23.976', 0.2), { frameRate: '59.94' })],
  ['retime down', () => retime(counter('119.88', 0.4), { frameRate: 25 })],
  [
    'all of them',
    () =>
      resize(retime(splice(counter('29.97', 0.14), trim(counter('29.97', 1), { first: 26 })), { frameRate: 50 }), {
        resolution: '4x4',
      }),
  ],
])('every excerpt of %s is exact', async (_name, make) => {
  const clip = make();
  const whole = await read(clip);
  expect(whole).toHaveLength(clip.format.frameCount);
  for (const first of whole.keys()) {
    for (const count of [1, 3].filter((count) => first + count <= whole.length)) {
      expect(await read(clip.excerpt(first, count))).toEqual(whole.slice(first, first + count));
    }
  }
});

describe('resize', () => {
  const lumaRow = async (from, to, codeAt) => {
    const video = (_, { planes: [luma] }) => luma.samples.forEach((_, i) => (luma.samples[i] = codeAt(i % from)));
    const clip = createSource({ resolution: `${from}x${from}`, pixelFormat: 'yuv420p10le' }, () => ({ video }));
    return [...(await firstFrame(resize(clip, { resolution: `${to}x${to}` }))).planes[0].samples.subarray(0, to)];
  };

  test('follows a curve, as straight lines between samples would not', async () => {
    const curve = (x) => 4 * x * x;
    const expected = upTo(48, 8).map((x) => Math.round(curve((x + 0.5) / 4 - 0.5)));
    expect((await lumaRow(16, 64, curve)).slice(8, 56)).toEqual(expected);
  });

  test('averages detail that is too fine for the new size', async () => {
    const row = await lumaRow(210, 30, (x) => 200 + 600 * (x % 2));
    expect(row.slice(2, -2).filter((code) => Math.abs(code - 500) > 2)).toEqual([]);
  });

  test('clips what overshoots at an edge', async () => {
    const row = await lumaRow(8, 32, (x) => (x < 4 ? 0 : 1023));
    expect([...row.slice(0, 14), ...row.slice(18)]).toEqual([...Array(14).fill(0), ...Array(14).fill(1023)]);
  });

  test.each(PIXEL_FORMATS)('fits %s between black bars', async (pixelFormat) => {
    const clip = createSource({ resolution: '32x24', pixelFormat }, () => ({
      video: (painter) => painter.fill('red'),
    }));
    const red = pixelAt(await firstFrame(clip), 0, 0);
    const [wide, tall] = await Promise.all(
      ['64x36', '16x20'].map((resolution) => firstFrame(resize(clip, { resolution }))),
    );
    const bars = [[0, 0, 0], red, red, [0, 0, 0]];
    expect([7, 8, 55, 56].map((x) => pixelAt(wide, x, 35))).toEqual(bars);
    expect([3, 4, 15, 16].map((y) => pixelAt(tall, 15, y))).toEqual(bars);
  });
});

describe('defineTransform', () => {
  test('feeds many tiles from one run, without a copy of its frames, at the pace of the slowest', async () => {
    const [made, inputs] = [[], new Set()];
    const shared = counter(30, 2, 0, (frame) => made.push(frame)).pipe(share());
    const tile = (turns) =>
      defineTransform({
        name: 'tile',
        format: () => ({ resolution: '4x2', pixelFormat: 'yuv444p' }),
        setup: () => async (input, output) => {
          for (let turn = 0; turn < turns; turn++) await setImmediate();
          expect(made.length - input.index).toBeLessThanOrEqual(2);
          inputs.add(input);
          output.planes[0].samples[0] = input.planes[0].samples[0] + turns;
        },
      })(shared);
    const tiles = await Promise.all([0, 1, 5].map((turns) => read(tile(turns))));
    expect(tiles.map(picturesOf)).toEqual([upTo(60), upTo(60, 1), upTo(60, 5)]);
    expect([made.length, inputs.size]).toEqual([60, 60]);
  });

  test('names the transform in its errors', async () => {
    const clip = counter(30, 1);
    const mine = (definition) =>
      defineTransform({ name: 'mine', format: () => ({ resolution: '4x4' }), ...definition });
    expect(() => mine({ format: () => ({ width: 4 }) })(clip)).toThrow(
      'mine: the new format: Unrecognized key: "width"',
    );
    await expect(read(mine({})(clip))).rejects.toThrow('mine: setup must return a function');
    await expect(read(mine({ setup: () => () => JSON.parse('{') })(clip))).rejects.toThrow('mine, at frame 1: ');
    await expect(read(retime(clip.pipe(share()), { frameRate: 25 }))).rejects.toThrow('retime: Expected a clip');
    expect(() => resize({ resolution: '4x4' })).toThrow('resize: a transform takes the clip first');
    expect(() => resize(clip, { resolution: '5x4' })).toThrow('resize: Width and height must be even');
  });
});
