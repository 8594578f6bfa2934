import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { concat, concatMap, filter, take, tap } from 'rxjs';
import { beforeAll, expect, test, vi } from 'vitest';
import { avcEncoder, encode, isAudioChunk, isVideoFrame, openSource, testPattern } from 'wave-mezzanine';
import { ffmpegChildren } from './support/cli.ts';
import { decodeFrames, ffmpeg, probe } from './support/ffmpeg.ts';
import { scratchFolder } from './support/files.ts';
import { expectNear } from './support/measure.ts';
import { blip, counter } from './support/sources.ts';

const file = scratchFolder();
const open = (options) =>
  openSource(file('source.mp4'), { resolution: '640x360', frameRate: 25, duration: 4, ...options });
const counts = (path) => decodeFrames(path, 'yuv420p').map((frame) => Math.round((frame.luma(9, 9) - 20) / 2));

beforeAll(() => void ffmpeg`${counter(25, 4)} ${blip(1, 4)} -crf 1 ${file('source.mp4')}`);

test('a stalled encoder stalls the source, and no frame is lost', async () => {
  let [read, readWhenStopped] = [0, 0];
  const stream = (await open()).pipe(tap((item) => (read += isVideoFrame(item))));
  const onProgress = ({ frames }) => {
    if (frames !== 10) return;
    const { pid } = ffmpegChildren().find(({ command }) => command.includes('libx264'));
    process.kill(pid, 'SIGSTOP');
    void sleep(1000).then(() => ((readWhenStopped = read), process.kill(pid, 'SIGCONT')));
  };
  await encode(stream, file('stalled.mp4'), { onProgress });
  expect(readWhenStopped).toBeGreaterThanOrEqual(10);
  expect(readWhenStopped).toBeLessThanOrEqual(16);
  expect(counts(file('stalled.mp4'))).toEqual([...Array(100).keys()]);
});

test('a slow asynchronous stage holds only a few frames', async () => {
  const memory = new Set();
  const stream = (await open()).pipe(
    tap((item) => isVideoFrame(item) && memory.add(item.planes[0].samples.buffer)),
    concatMap((item) => sleep(5, item)),
  );
  await encode(stream, file('slow.mp4'));
  expect(memory.size).toBeLessThanOrEqual(4);
  expect(counts(file('slow.mp4'))).toEqual([...Array(100).keys()]);
});

test.each([
  ['every other frame and chunk', filter((item) => item.index % 2 === 1), (i) => 2 * i + 1, 50],
  ['a long run', filter((item) => item.index >= 95), (i) => 95 + i, 5],
  ['all the sound', filter(isVideoFrame), (i) => i, 100],
  ['the rest', take(15), (i) => i, 8],
])('dropping %s does not hang', async (_name, operator, expected, count) => {
  const result = await encode((await open()).pipe(operator), file('dropped.mp4'));
  expect(result.format.frameCount).toBe(count);
  expect(counts(file('dropped.mp4'))).toEqual(Array.from({ length: count }, (_, i) => expected(i)));
  expectNear(Number(probe(file('dropped.mp4')).streams[1].duration), count / 25, 0.022);
  await vi.waitFor(() => expect(ffmpegChildren()).toEqual([]), 5000);
});

test('a stream with no frames is an error, and leaves no file', async () => {
  await expect(encode((await open()).pipe(filter(isAudioChunk)), file('none.mp4'))).rejects.toMatchObject({
    code: 'INVALID_STREAM',
  });
  expect(existsSync(file('none.mp4'))).toBe(false);
});

test('clips of one format join, and clips of two do not', async () => {
  await encode(concat(await open({ duration: 0.08 }), await open({ duration: 0.08, seek: 2 })), file('joined.mp4'));
  expect(counts(file('joined.mp4'))).toEqual([0, 1, 50, 51]);
  const mixed = concat(await open({ duration: 0.08 }), testPattern({ resolution: '320x180', duration: 0.1 }));
  await expect(encode(mixed, file('mixed.mp4'))).rejects.toThrow(/changes from 640x360.* to 320x180/);
});

test('unsubscribing ends FFmpeg', async () => {
  const run = (await open({ duration: 600 })).pipe(concatMap((item) => sleep(50, item))).subscribe();
  await vi.waitFor(() => expect(ffmpegChildren()).toHaveLength(2), 10_000);
  run.unsubscribe();
  await vi.waitFor(() => expect(ffmpegChildren()).toEqual([]), 5000);
});

test('a signal ends FFmpeg and removes the partial file', async () => {
  mkdirSync(file('aborted'));
  const stop = new AbortController();
  const options = { signal: stop.signal, onProgress: ({ frames }) => frames === 20 && stop.abort() };
  await expect(encode(await open({ duration: 600 }), file('aborted', 'out.mp4'), options)).rejects.toMatchObject({
    code: 'ABORTED',
  });
  expect(readdirSync(file('aborted'))).toEqual([]);
  await vi.waitFor(() => expect(ffmpegChildren()).toEqual([]), 5000);
});

test('a clip is not encoded over its own file', async () => {
  await expect(encode(await open(), file('source.mp4'))).rejects.toMatchObject({ code: 'OUTPUT_IS_INPUT' });
});

test('an encoder’s refusal comes with its own words', async () => {
  const codec = { ...avcEncoder, videoArguments: () => ['-preset', 'leisurely'] };
  const error = await encode(await open(), file('refused.mp4'), { codec }).catch((thrown) => thrown);
  expect([error.code, error.log.join()]).toEqual(['FFMPEG_FAILED', expect.stringContaining('leisurely')]);
  expect(error.message).toMatch(/could not encode with libx264: .*invalid preset 'leisurely'/);
});

test.each(['420', '422', '444'].flatMap((chroma) => ['', '10le', '12le'].map((depth) => `yuv${chroma}p${depth}`)))(
  '%s reaches the file bit for bit',
  async (pixelFormat) => {
    const sent = [];
    const clip = testPattern({ resolution: '128x72', duration: 0.1, pixelFormat }).pipe(
      tap((item) => isVideoFrame(item) && sent.push(item.planes.flatMap((plane) => [...plane.samples]).join())),
    );
    await encode(clip, file('format.mp4'), { codec: 'hevc', profile: 'lossless' });
    expect(decodeFrames(file('format.mp4'), pixelFormat).map((frame) => frame.data.join())).toEqual(sent);
  },
);

test('a killed decoder ends the job while the encoder is stalled', async () => {
  const signalTo = (mark, signal) =>
    process.kill(ffmpegChildren().find(({ command }) => command.includes(mark)).pid, signal);
  const onProgress = ({ frames }) => {
    if (frames !== 10) return;
    signalTo('libx264', 'SIGSTOP');
    void sleep(300).then(() => signalTo('rawvideo', 'SIGKILL'));
  };
  await expect(encode(await open(), file('cut-off.mp4'), { onProgress })).rejects.toThrow(/killed by SIGKILL/);
  await vi.waitFor(() => expect(ffmpegChildren()).toEqual([]), 5000);
});
