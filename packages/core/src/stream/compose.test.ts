import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import * as rx from 'rxjs';
import { describe, expect, test } from 'vitest';
import { createSource } from '../generate/create-source.js';
import { defineAudioStage } from '../stage/define-audio-stage.js';
import { defineOverlay } from '../stage/define-overlay.js';
import { createFormat } from '../format/stream-format.js';
import { createClip } from './clip.js';
import { isVideoFrame } from './media-item.js';
import { readFrames, readItems } from './read-items.js';

// An item's first sample is its frame's place among all the sources, and its second records the marks put on it.
const samplesOf = (item) => (isVideoFrame(item) ? item.planes[0].samples : item.tracks[0][0]);
const marked = (marks, mark) => (marks * 7 + mark) % 1021;
const write = (item, mark) => void (samplesOf(item)[1] = marked(samplesOf(item)[1], mark));
const paint = (mark) => defineOverlay({ name: 'paint', setup: () => (_, frame) => write(frame, mark) })();
const hum = (mark) => defineAudioStage({ name: 'hum', setup: () => (_, chunk) => write(chunk, mark) })();
const slowly = (value) =>
  setImmediate()
    .then(setImmediate)
    .then(() => setImmediate(value));

/** Gives clips, and records in `made` how many frames each has made, by its first place. */
function sources() {
  const made = new Map();
  const clip = (frames, first = 0) =>
    createSource({ resolution: '4x4', frameRate: 100, duration: frames / 100, pixelFormat: 'yuv420p12le' }, () => ({
      video: (_, frame) => (made.set(first, frame.number), samplesOf(frame).set([first + frame.index, 0])),
      audio: (_, chunk) => samplesOf(chunk).set([first + chunk.index, 0]),
    }));
  return { clip, made };
}
const itemsOf = (frames, first = 0) =>
  Array.from({ length: 2 * frames }, (_, i) => ({ kind: i % 2 ? 'audio' : 'video', at: first + (i >> 1), marks: 0 }));
const mark = (kind, value) => (items) =>
  items.map((item) => (item.kind === (kind ?? item.kind) ? { ...item, marks: marked(item.marks, value) } : item));

/** Reads as an encoder does, with the memory reused. `lead` is the furthest that a source got ahead. */
async function drain(stream, made = new Map(), slow = false) {
  const result = { items: [], lead: 0, memory: new Set(), notices: [] };
  for await (const item of readItems(stream, { onNotice: ({ code }) => result.notices.push(code) }, true)) {
    if (slow) await slowly();
    const [at, marks] = samplesOf(item);
    result.items.push({ kind: item.kind, at, marks });
    result.lead = Math.max(result.lead, (made.get(at - item.index) ?? 0) - item.index);
    if (isVideoFrame(item)) result.memory.add(samplesOf(item).buffer);
  }
  return result;
}

const FRAMES = 90;
const same = (items) => items;
const wrapped = (...operators) =>
  rx.pipe(
    rx.map((item) => ({ item })),
    ...operators,
    rx.map(({ item }) => item),
  );

// Each has an operator, and what it does to a list of items.
const STEPS = {
  paint: [paint(1), mark('video', 1)],
  hum: [hum(2), mark('audio', 2)],
  slowPaint: [
    defineOverlay({ name: 'slow', setup: () => async (_, frame) => write(await slowly(frame), 3) })(),
    mark('video', 3),
  ],
  writeInTap: [rx.tap((item) => write(item, 4)), mark(undefined, 4)],
  concatMap: [rx.concatMap(slowly), same],
  mergeMap: [rx.mergeMap(slowly), same],
  delay: [rx.delay(0, rx.asapScheduler), same],
  observeOn: [rx.observeOn(rx.asyncScheduler), same],
  bufferCount: [rx.pipe(rx.bufferCount(5), rx.concatMap(slowly), rx.mergeAll()), same],
  pairwise: [
    rx.pipe(
      rx.pairwise(),
      rx.map(([, item]) => item),
    ),
    (items) => items.slice(1),
  ],
  filter: [rx.filter((item) => item.index % 30 < 4), (items) => items.filter(({ at }) => (at % 1000) % 30 < 4)],
  skip: [rx.skip(100), (items) => items.slice(100)],
  take: [rx.take(61), (items) => items.slice(0, 61)],
  wrapper: [wrapped(rx.concatMap(slowly)), same],
  spread: [rx.map((item) => ({ ...item })), same],
  groupBy: [
    rx.pipe(
      rx.groupBy((item) => item.kind),
      rx.mergeAll(),
    ),
    same,
  ],
  connect: [rx.connect((shared) => rx.merge(...rx.partition(shared, isVideoFrame))), same],
  retry: [rx.retry(1), same],
};
const STARTS = {
  clip: [(clip) => clip(FRAMES), itemsOf(FRAMES)],
  concat: [(clip) => rx.concat(clip(FRAMES), clip(FRAMES, 1000)), [...itemsOf(FRAMES), ...itemsOf(FRAMES, 1000)]],
  defer: [(clip) => rx.defer(() => clip(FRAMES)), itemsOf(FRAMES)],
  merge: [(clip) => rx.merge(clip(FRAMES), rx.EMPTY), itemsOf(FRAMES)],
  promise: [(clip) => rx.from(Promise.resolve(FRAMES)).pipe(rx.switchMap((frames) => clip(frames))), itemsOf(FRAMES)],
  zip: [
    (clip) => rx.zip(clip(FRAMES), clip(FRAMES, 1000).pipe(rx.concatMap(slowly))).pipe(rx.map(([a]) => a)),
    itemsOf(FRAMES),
  ],
  combineLatest: [(clip) => rx.combineLatest([rx.of(1), clip(FRAMES)]).pipe(rx.map(([, b]) => b)), itemsOf(FRAMES)],
};
// Each gives the stream for the branches, and what starts it.
const MULTICASTS = {
  share: (stream) => [stream.pipe(rx.share())],
  shareReplay: (stream) => [stream.pipe(rx.shareReplay())],
  connectable: (stream, hot = rx.connectable(stream)) => [hot, () => hot.connect()],
  subject: (stream, hot = new rx.Subject()) => [hot, () => stream.subscribe(hot)],
  replaySubject: (stream, hot = new rx.ReplaySubject()) => [hot, () => stream.subscribe(hot)],
  tap: (stream, hot = new rx.Subject()) => [hot, () => drain(stream.pipe(rx.tap(hot), paint(9), hum(9)))],
};

const piped = (stream, steps) => stream.pipe(...steps.map((name) => STEPS[name][0]));
const modelled = (items, steps) => steps.reduce((list, name) => STEPS[name][1](list), items);

test('any pipeline gives the right frames and sound, and keeps its source near', async () => {
  const oneOf = (table) => fc.constantFrom(...Object.keys(table));
  const steps = fc.array(oneOf(STEPS), { maxLength: 3 });
  const branches = fc.array(fc.record({ steps, slow: fc.boolean() }), { minLength: 1, maxLength: 3 });
  const check = async (start, trunk, multicast, branches) => {
    const { clip, made } = sources();
    const stream = piped(STARTS[start][0](clip), trunk);
    const [shared, connect] = branches.length > 1 ? MULTICASTS[multicast](stream) : [stream];
    const runs = branches.map(({ steps, slow }) => drain(piped(shared, steps), made, slow));
    await Promise.all([connect?.(), ...runs]);
    for (const [i, { steps }] of branches.entries()) {
      const { items, lead } = await runs[i];
      expect(items).toEqual(modelled(STARTS[start][1], [...trunk, ...steps]));
      // What a filter drops is read, but not held.
      if (![...trunk, ...steps].includes('filter')) expect(lead).toBeLessThanOrEqual(36);
    }
  };
  await fc.assert(fc.asyncProperty(oneOf(STARTS), steps, oneOf(MULTICASTS), branches, check), {
    seed: 13,
    numRuns: 120,
  });
});

describe('a single branch', () => {
  test.each(['concatMap', 'wrapper', 'spread', 'observeOn', 'groupBy', 'retry'])(
    'copies nothing across %s',
    async (step) => {
      const [{ clip }, read] = [sources(), new Set()];
      const note = rx.tap((item) => isVideoFrame(item) && read.add(samplesOf(item).buffer));
      const { memory } = await drain(
        piped(rx.concat(clip(30).pipe(note), clip(30).pipe(note)), ['paint', step, 'paint']),
      );
      expect([...memory].filter((buffer) => !read.has(buffer))).toEqual([]);
      expect(memory.size).toBeLessThan(30);
    },
  );

  test.each([
    ['pairwise', rx.pairwise()],
    [
      'scan',
      rx.pipe(
        rx.scan(({ b }, item) => ({ a: b, b: item }), {}),
        rx.skip(1),
        rx.map(({ a, b }) => [a, b]),
      ),
    ],
  ])('reads the earlier frame of %s as it was', async (_name, pairs) => {
    const earlier = [];
    const later = rx.map(([a, b]) => (earlier.push([...samplesOf(a).subarray(0, 2)]), b));
    await drain(sources().clip(20).pipe(rx.filter(isVideoFrame), pairs, later, paint(1)));
    expect(earlier).toEqual(Array.from({ length: 19 }, (_, i) => [i, 0]));
  });

  test('paints a repeated frame once, or refuses it', async () => {
    const twice = (gap) =>
      sources()
        .clip(9)
        .pipe(
          rx.concatMap((item) => rx.concat(rx.of(item), gap, rx.of(item))),
          hum(2),
          paint(1),
        );
    const expected = modelled(itemsOf(9), ['paint', 'hum']).flatMap((item) => [item, item]);
    expect((await drain(twice(rx.EMPTY))).items).toEqual(expected);
    await expect(drain(twice(rx.timer(1).pipe(rx.ignoreElements())))).rejects.toMatchObject({ code: 'INVALID_STREAM' });
  });

  test('can be repeated, and collected whole', async () => {
    const { items } = await drain(
      sources()
        .clip(9)
        .pipe(
          rx.toArray(),
          rx.mergeMap((all) => rx.from(all).pipe(rx.repeat(2))),
          paint(1),
          rx.repeat(2),
        ),
    );
    expect(items).toEqual(
      Array(4)
        .fill(modelled(itemsOf(9), ['paint']))
        .flat(),
    );
  });
});

describe('branches', () => {
  test('go on when another fails', async () => {
    const shared = sources().clip(FRAMES).pipe(rx.share());
    const failing = drain(
      shared.pipe(
        paint(5),
        rx.concatMap(async (item) => (item.index < 3 ? item : JSON.parse('{'))),
      ),
    );
    const [failed, good] = await Promise.allSettled([failing, drain(shared)]);
    expect([failed.status, good.value.items]).toEqual(['rejected', itemsOf(FRAMES)]);
  });

  test('that come late get a replay as it was, and otherwise a notice', async () => {
    const replayed = sources().clip(20).pipe(rx.shareReplay());
    await drain(replayed.pipe(paint(1), hum(2)));
    expect(await drain(replayed)).toMatchObject({ items: itemsOf(20), notices: [] });

    const shared = sources().clip(20).pipe(rx.share());
    const early = drain(shared);
    await rx.firstValueFrom(shared.pipe(rx.skip(9)));
    expect([(await drain(shared)).notices, (await early).notices]).toEqual([['JOINED_LATE'], []]);
  });

  test('each hand readFrames a frame of its own', async () => {
    const shared = sources().clip(9).pipe(rx.share());
    const scribble = async () => {
      for await (const frame of readFrames(shared)) write(frame, 1);
    };
    expect((await Promise.all([scribble(), drain(shared, undefined, true)]))[1].items).toEqual(itemsOf(9));
  });

  test('keep the pace between two multicasts', async () => {
    const { clip, made } = sources();
    const { lead } = await drain(clip(FRAMES).pipe(rx.share(), rx.concatMap(slowly), rx.share()), made);
    expect(lead).toBeLessThanOrEqual(4);
  });

  test('of picture and of sound stay together, even from two runs', async () => {
    const [pictures, sound] = rx.partition(sources().clip(FRAMES), isVideoFrame);
    const { items } = await drain(rx.merge(pictures, sound.pipe(rx.concatMap(slowly))));
    const frames = items.filter(({ kind }) => kind === 'video');
    expect(frames).toHaveLength(FRAMES);
    expect(Math.max(...frames.map((frame) => 2 * frame.at - items.indexOf(frame)))).toBeLessThanOrEqual(10);
  });
});

describe('a source is not left waiting', () => {
  test.concurrent.each([
    ['zip with its own future', (s) => rx.zip(s, s.pipe(rx.skip(20))).pipe(rx.map(([a]) => a)), 60],
    ['skipUntil its own frame', (s) => s.pipe(rx.skipUntil(s.pipe(rx.filter(({ index }) => index === 10)))), 60],
    [
      'a switch to itself',
      (s) =>
        s.pipe(
          rx.filter(({ index, kind }) => index === 0 && kind === 'video'),
          rx.switchMap(() => s),
        ),
      79,
    ],
    ['a promise that reads it', (s) => s.pipe(rx.exhaustMap(() => rx.firstValueFrom(s))), 40],
    [
      'windows',
      (s) =>
        s.pipe(
          rx.windowCount(50),
          rx.concatMap((part) => part.pipe(rx.toArray())),
          rx.mergeAll(),
        ),
      80,
    ],
    [
      'groups with sinks',
      (s) =>
        s.pipe(
          rx.groupBy(({ index }) => index >> 4),
          rx.mergeMap(async (group) => (await drain(group), 1)),
          rx.ignoreElements(),
        ),
      0,
    ],
    ['buffer', (s) => s.pipe(rx.buffer(rx.interval(20)), rx.mergeAll()), 80],
  ])('by %s', async (_name, build, count) => {
    expect((await drain(build(sources().clip(40).pipe(rx.share())))).items).toHaveLength(count);
  });
});

test('zip holds the faster source for as long as the slower one works', async () => {
  const { clip, made } = sources();
  const stalls = clip(FRAMES, 1000).pipe(rx.concatMap((item) => (item.index === 0 ? sleep(700, item) : [item])));
  expect((await drain(rx.zip(clip(FRAMES), stalls).pipe(rx.map(([a]) => a)), made)).lead).toBeLessThanOrEqual(12);
});

describe('where the pace cannot be kept, the job fails early', () => {
  test('after an operator that does not pause its source', async () => {
    const { clip, made } = sources();
    const careless = (source) =>
      new rx.Observable((subscriber) => {
        let last = Promise.resolve();
        return source.subscribe((item) => (last = last.then(slowly).then(() => subscriber.next(item))));
      });
    await expect(drain(clip(4000).pipe(careless))).rejects.toMatchObject({
      remedy: expect.stringContaining('pauseSource'),
    });
    expect(made.get(0)).toBeLessThan(100);
  });

  // These frames are never written, so they take no real memory.
  const large = () =>
    createClip(createFormat({ resolution: '3840x2160', duration: 10 }), () => ({
      readFrame() {},
      readAudio() {},
      close() {},
    }));

  test.each([
    ['toArray', rx.pipe(rx.toArray(), rx.mergeAll())],
    ['shareReplay', rx.shareReplay({ refCount: true })],
  ])('where %s hoards frames', async (_name, operator) => {
    await expect(drain(large().pipe(operator))).rejects.toThrow(/holds \d\d frames/);
  });

  test('but not where frames are dropped, or kept from readFrames', async () => {
    expect((await drain(large().pipe(rx.skip(598)))).items).toHaveLength(2);
    const kept = [];
    for await (const frame of readFrames(large())) kept.push(frame);
    expect(kept).toHaveLength(300);
  });
});

test('mistakes are named', async () => {
  const clip = sources().clip(1);
  const overlay = defineOverlay({ name: 'mine', setup: () => () => {} });
  expect(() => clip.pipe(overlay)).toThrow('mine: the stage was used without being called.');
  expect(() => createSource({ fps: 25 })).toThrow('source: Unrecognized key: "fps"');
  expect(() => createSource({ channels: 9 })).toThrow('option "channels"');
  await expect(drain(clip.pipe(rx.toArray(), overlay()))).rejects.toThrow(/Expected a frame or a chunk/);
});
