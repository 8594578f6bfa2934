import { setTimeout as sleep } from 'node:timers/promises';
import {
  bufferCount,
  concat,
  concatMap,
  delay,
  filter,
  groupBy,
  lastValueFrom,
  mergeAll,
  mergeMap,
  Observable,
  pipe,
  repeat,
  take,
  tap,
  timeout,
  toArray,
} from 'rxjs';
import { expect, test, vi } from 'vitest';
import { createSource } from '../generate/create-source.js';
import { defineOverlay } from '../stage/define-overlay.js';
import { isVideoFrame, pauseSource } from './media-item.js';
import { copyFrame } from './ownership.js';
import { readFrames, readItems } from './read-items.js';

/** 40 frames, each filled with its index. */
function countedSource() {
  const seen = { made: 0, dispose: vi.fn() };
  const clip = createSource({ resolution: '16x16', frameRate: 10, duration: 4 }, () => ({
    video: (_painter, frame) => {
      seen.made++;
      frame.planes[0].samples.fill(frame.index);
    },
    dispose: seen.dispose,
  }));
  return { clip, seen };
}

const slowly = (value) => sleep(2, value);
const handWritten = (source) =>
  new Observable((subscriber) =>
    source.subscribe({
      next: (item) => {
        const resume = pauseSource(item);
        void slowly().then(() => (subscriber.next(item), resume()));
      },
      complete: () => void sleep(20).then(() => subscriber.complete()),
    }),
  );

test.each([
  ['an asynchronous overlay', defineOverlay({ name: 'slow', setup: () => () => slowly() })()],
  ['concatMap', concatMap(slowly)],
  ['mergeMap', mergeMap(slowly)],
  ['delay', delay(2)],
  ['a composed operator', pipe(filter(isVideoFrame), concatMap(slowly), tap())],
  ['batches', pipe(bufferCount(4), concatMap(slowly), mergeAll())],
  ['an operator that calls pauseSource', handWritten],
])('the source keeps pace with %s', async (_name, operator) => {
  const { clip, seen } = countedSource();
  const indexes = [];
  for await (const item of readItems(clip.pipe(operator), {}, true)) {
    if (!isVideoFrame(item)) continue;
    expect(seen.made - item.index).toBeLessThanOrEqual(3);
    indexes.push(item.planes[0].samples[0]);
  }
  expect(indexes).toEqual([...Array(40).keys()]);
});

test('the source keeps pace with a slow sink, in the memory of a few frames', async () => {
  const { clip, seen } = countedSource();
  const memory = new Set();
  for await (const item of readItems(clip, {}, true)) {
    await slowly();
    if (!isVideoFrame(item)) continue;
    expect(seen.made - item.index).toBeLessThanOrEqual(3);
    expect(item.planes[0].samples[0]).toBe(item.index);
    memory.add(item.planes[0].samples.buffer);
  }
  expect(memory.size).toBeLessThanOrEqual(3);
});

test.each([
  ['filter', filter((item) => item.index >= 37), 3],
  ['take', take(5), 3],
  ['repeat', repeat(2), 80],
  ['timeout', timeout({ each: 60_000 }), 40],
  [
    'groupBy',
    pipe(
      groupBy((item) => item.kind),
      mergeAll(),
    ),
    40,
  ],
  ['toArray', pipe(toArray(), mergeAll()), 40],
])('%s does not hang the stream', async (_name, operator, count) => {
  const frames = [];
  for await (const frame of readFrames(countedSource().clip.pipe(operator))) frames.push(frame);
  expect(frames).toHaveLength(count);
  expect(frames.map((frame) => frame.planes[0].samples[0])).toEqual(frames.map((frame) => frame.index));
});

test('a copy outlives the reuse of its frame, and a reused frame is refused', async () => {
  const [copies, originals] = [[], []];
  const keep = tap((frame) => (copies.push(copyFrame(frame)), originals.push(frame)));
  const drain = async (stream) => {
    for await (const item of readItems(stream, {}, true)) expect(item.kind).toBe('video');
  };
  await drain(countedSource().clip.pipe(filter(isVideoFrame), keep));
  expect(copies.map((frame) => frame.planes[0].samples[0])).toEqual([...Array(40).keys()]);
  await expect(drain(concat(originals))).rejects.toMatchObject({ code: 'INVALID_STREAM' });
});

const endings = {
  completion: (stream) => lastValueFrom(stream),
  unsubscribing: (stream) => lastValueFrom(stream.pipe(take(3))),
  'an error': (stream) => expect(lastValueFrom(stream.pipe(tap(() => JSON.parse('{'))))).rejects.toThrow(SyntaxError),
  'a signal': async (stream) => {
    const stop = new AbortController();
    const frames = readFrames(stream, { signal: stop.signal });
    await frames.next();
    stop.abort();
    await expect(frames.next()).rejects.toMatchObject({ code: 'ABORTED' });
  },
};

test.each(Object.keys(endings))('%s disposes the source and each stage once', async (ending) => {
  const { clip, seen } = countedSource();
  const dispose = vi.fn();
  await endings[ending](clip.pipe(defineOverlay({ name: 'holder', setup: () => ({ draw() {}, dispose }) })()));
  await sleep(10);
  expect([dispose.mock.calls.length, seen.dispose.mock.calls.length]).toEqual([1, 1]);
});

test('a stage that is left during its setup is still disposed', async () => {
  const dispose = vi.fn();
  const setup = async () => (run.unsubscribe(), await slowly(), { draw() {}, dispose });
  const run = countedSource()
    .clip.pipe(defineOverlay({ name: 'late', setup })())
    .subscribe();
  await vi.waitFor(() => expect(dispose).toHaveBeenCalledOnce());
});
