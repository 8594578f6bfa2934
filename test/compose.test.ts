import { createWriteStream, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { PassThrough, Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { concat, connectable, filter, share, tap } from 'rxjs';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import {
  annotate,
  avcEncoder,
  createSource,
  encode,
  gain,
  isAudioChunk,
  isVideoFrame,
  openSource,
  pipeClip,
  qrCode,
  readFrames,
  resize,
  retime,
  splice,
  testPattern,
  trim,
  verify,
  waveRecipe,
} from 'wave-mezzanine';
import { encoderArguments } from '../packages/encoders/dist/encoder-command.js';
import { nvenc, vaapi } from '../examples/hardware-encoder.mjs';
import { ffmpegChildren } from './support/cli.ts';
import { decodeFrames, decodeSound, ffmpeg, probe } from './support/ffmpeg.ts';
import { scratchFolder } from './support/files.ts';
import { expectNear, qrOf, toneBursts } from './support/measure.ts';
import { blip, counter, countOf } from './support/sources.ts';

const file = scratchFolder();
const open = (options) =>
  openSource(file('source.mp4'), { resolution: '64x36', frameRate: 24, duration: 2, ...options });
const counts = (path) => decodeFrames(path, 'yuv420p').map((frame) => Math.round((frame.luma(9, 9) - 20) / 2));
const codesOf = (path) => Promise.all(decodeFrames(path).map(async (frame) => (await qrOf(frame)).text));
async function framesOf(stream) {
  const frames = [];
  for await (const frame of readFrames(stream)) frames.push(frame);
  return frames;
}

beforeAll(() => void ffmpeg`${counter(24, 2)} ${blip(1, 2)} -crf 1 ${file('source.mp4')}`);

describe('branches', () => {
  test('get their own labels and sound, from their first frame', async () => {
    const shared = connectable(testPattern({ resolution: '480x270', frameRate: 25, duration: 0.2 }));
    const jobs = [
      encode(shared.pipe(qrCode({ label: 'A' }), gain({ factor: 0 })), file('a.mp4')),
      encode(shared.pipe(qrCode({ label: 'B' }), gain({ factor: 2 })), file('new', 'folder', 'b.mp4')),
      encode(shared, file('plain.mp4')),
    ];
    shared.connect();
    const paths = (await Promise.all(jobs)).map(({ path }) => path);
    for (const [i, label] of ['A', 'B'].entries()) {
      expect((await codesOf(paths[i])).map((code) => code.replace(/;.*;0+/, ''))).toEqual(
        [1, 2, 3, 4, 5].map((number) => `${label}${number};25`),
      );
    }
    expect(await qrOf(decodeFrames(paths[2])[0])).toBeUndefined();
    expectNear(
      paths.map((path) => Math.max(...decodeSound(path)[0].subarray(2000, 8000))),
      [0, 0.1, 0.05],
      0.005,
    );
  });

  test('outlast one that would replace the source, or cannot start', async () => {
    const shared = retime(await open(), { frameRate: 12 }).pipe(share());
    const codec = { ...avcEncoder, videoArguments: () => ['-no-such-option', '1'] };
    const [replacing, refused] = await Promise.allSettled([
      encode(shared, file('source.mp4')),
      encode(shared, file('refused.mp4'), { codec }),
      encode(shared, file('kept.mp4')),
    ]);
    expect([replacing.reason.code, refused.reason.message]).toEqual([
      'OUTPUT_IS_INPUT',
      expect.stringContaining('no-such-option'),
    ]);
    expect(counts(file('kept.mp4'))).toEqual(Array.from({ length: 24 }, (_, i) => 2 * i));
  });
});

describe('picture and sound that part', () => {
  const clip = testPattern({ resolution: '64x36', frameRate: 10, duration: 2 });
  test.each([
    ['a picture alone', (item) => isAudioChunk(item) || item.index !== 4, ['Frame 6 plays with the sound of frame 5.']],
    [
      'the last pictures',
      (item) => isAudioChunk(item) || item.index < 17,
      ['The sound is 3 frames longer than the picture.'],
    ],
    ['both together', (item) => item.index % 2 === 0, []],
  ])('are noticed, or not, on dropping %s', async (_name, keep, expected) => {
    const notices = [];
    await encode(clip.pipe(filter(keep)), file('dropped.mp4'), { onNotice: (notice) => notices.push(notice) });
    expect(notices).toEqual(
      expected.map((fact) => ({ code: 'SOUND_OUT_OF_STEP', message: expect.stringContaining(fact) })),
    );
  });

  test('are refused where the sound comes after its place was filled', async () => {
    const stream = concat(clip.pipe(filter(isVideoFrame)), clip.pipe(filter(isAudioChunk)));
    await expect(encode(stream, file('late.mp4'))).rejects.toThrow('came over a second after its picture');
  });
});

describe('edited clips', () => {
  const shape = { resolution: '480x270', frameRate: '29.97' };

  test('a splice is annotated as one mezzanine, which verifies', async () => {
    const film = resize(retime(await open(), { frameRate: '29.97' }), { resolution: '480x270' });
    const clip = splice(trim(film, { count: 22 }), testPattern({ ...shape, duration: 0.4 }), trim(film, { first: 22 }));
    const { path } = await annotate(clip, file('whole.mp4'));
    expect([(await verify(path)).faults, decodeFrames(path).length]).toEqual([[], 70]);
    // The source's blip, a second in, is later by the advert's eleven frames.
    expectNear(toneBursts(decodeSound(path)[0], 1000, 0.2)[0][0], 1 + (11 * 1001) / 30000, 0.002);
  });

  test('parts that are annotated first keep their own labels and numbers', async () => {
    const part = (label) => pipeClip(testPattern({ ...shape, duration: 0.14 }), waveRecipe({ label }));
    const main = part('main');
    await encode(splice(trim(main, { count: 2 }), part('ad'), trim(main, { first: 2 })), file('parts.mp4'));
    const codes = (await codesOf(file('parts.mp4'))).map((code) => code.replace(/;.*;0+(\d);.*/, '$1'));
    expect(codes.join()).toBe('main1,main2,ad1,ad2,ad3,ad4,main3,main4');
  });

  test.each(['25', '29.97', '59.94', '15'])('retime to %s picks the pictures that a source does', async (frameRate) => {
    const [retimed, opened] = [retime(await open(), { frameRate }), await open({ frameRate })];
    expect((await framesOf(retimed)).map(countOf)).toEqual((await framesOf(opened)).map(countOf));
  });

  test.each(['96x54', '400x300'])('resize to %s is near what FFmpeg gives', async (resolution) => {
    ffmpeg`-f lavfi -i mandelbrot=s=320x180 -frames:v 2 -pix_fmt yuv420p -qp 0 ${file('detail.mp4')}`;
    const at = (resolution) => openSource(file('detail.mp4'), { resolution, frameRate: 25, duration: 0.04 });
    const [[ours], [theirs]] = [
      await framesOf(resize(await at('320x180'), { resolution })),
      await framesOf(await at(resolution)),
    ];
    for (const [i, { samples }] of ours.planes.entries()) {
      const error = samples.reduce((sum, code, at) => sum + (code - theirs.planes[i].samples[at]) ** 2, 0);
      expect(10 * Math.log10((255 ** 2 * samples.length) / error)).toBeGreaterThan(i === 0 ? 45 : 38);
    }
  });
});

test.each([1, 3, 6, 8])('a main track of %i channels keeps each in its place', async (channels) => {
  // Each has a note of its own. The fourth is the low-frequency channel.
  const tone = (channel, sample) =>
    0.25 * Math.sin((2 * Math.PI * (channel === 3 ? 60 : 400 + 300 * channel) * sample) / 48_000);
  const audio = (all, { startSample }) =>
    all.forEach((samples, n) => samples.forEach((_, i) => (samples[i] = tone(n, startSample + i))));
  await encode(
    createSource({ resolution: '64x36', duration: 0.3, channels }, () => ({ audio })),
    file('channels.mp4'),
  );
  const samples = new Float32Array(new Uint8Array(ffmpeg`-i ${file('channels.mp4')} -t 0.2 -f f32le -`).buffer);
  const errors = Array(channels).fill(0);
  samples.forEach(
    (sample, i) => (errors[i % channels] += (sample - tone(i % channels, Math.floor(i / channels))) ** 2),
  );
  expectNear(
    errors.map((sum) => Math.sqrt(sum / 9600)),
    Array(channels).fill(0),
    0.01,
  );
});

describe('a Writable', () => {
  test('gets fragmented MP4 over HTTP, with picture and sound in place', async () => {
    const clip = await open();
    const server = createServer((_, response) => void encode(clip, response, { profile: 'reference' }));
    await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
    const bytes = Buffer.from(await (await fetch(`http://127.0.0.1:${server.address().port}/`)).arrayBuffer());
    server.close();
    writeFileSync(file('served.mp4'), bytes);
    expect(
      bytes
        .toString('latin1')
        .match(/moov|moof/g)
        .slice(0, 3),
    ).toEqual(['moov', 'moof', 'moof']);
    // Without -copyts, older FFmpeg moves time zero to the AAC encoder's delay, and repeats a picture to fill it.
    const pictures = ffmpeg`-copyts -i ${file('served.mp4')} -vf crop=2:2 -pix_fmt yuv420p -f rawvideo -`;
    expect([...pictures].filter((_, i) => i % 6 === 0).map((luma) => Math.round((luma - 20) / 2))).toEqual([
      ...Array(48).keys(),
    ]);
    const [picture, sound] = probe(file('served.mp4')).streams.map((stream) => Number(stream.start_time));
    const samples = new Float32Array(
      new Uint8Array(
        ffmpeg`-copyts -i ${file('served.mp4')} -af aresample=first_pts=0:async=1:min_hard_comp=0.001 -ac 1 -f f32le -`,
      ).buffer,
    );
    expectNear([picture, Math.max(0, sound), toneBursts(samples, 1000, 0.5)[0][0]], [0, 0, 1], 0.002);
  });

  test('gets the colour tags that a file does', async () => {
    const clip = testPattern({
      resolution: '64x36',
      duration: 0.1,
      colour: { transfer: 'iec61966-2-1', matrix: 'bt470bg' },
    });
    await encode(clip, createWriteStream(file('tags.mp4')), { codec: 'avc' });
    const bytes = readFileSync(file('tags.mp4'));
    expect([...bytes.subarray(bytes.indexOf('colrnclx') + 8).subarray(0, 6)]).toEqual([0, 1, 0, 13, 0, 5]);
  });

  test('that stalls holds the source, and one that closes ends the job', async () => {
    let made = 0;
    const video = (_, { planes: [{ samples }] }) => (
      made++,
      samples.forEach((_, i) => (samples[i] = 256 * Math.random()))
    );
    const write = vi.fn();
    const output = new Writable({ write });
    const job = encode(
      createSource({ resolution: '160x90', frameRate: 10, duration: 6000 }, () => ({ video })),
      output,
    );
    await vi.waitFor(() => expect(write).toHaveBeenCalled(), 60_000);
    for (let before; before !== made; await sleep(300)) before = made;
    expect(made).toBeLessThan(400);
    output.destroy();
    await expect(job).rejects.toMatchObject({ code: 'OUTPUT_UNWRITABLE' });
    expect(ffmpegChildren()).toEqual([]);
  });

  test.each(['UNEXPECTED', 'ABORTED'])('is destroyed, and not ended, when the job fails with %s', async (code) => {
    const [output, stop] = [new PassThrough().resume(), new AbortController()];
    const fail = tap(({ index }) => index === 40 && (code === 'ABORTED' ? stop.abort() : JSON.parse('{')));
    const job = encode(testPattern({ resolution: '64x36' }).pipe(fail), output, { signal: stop.signal });
    await expect(job).rejects.toMatchObject({ code });
    expect([output.destroyed, output.writableEnded]).toEqual([true, false]);
  });
});

describe('an adapter for hardware', () => {
  test.each([
    ['yuv420p', 'nv12', 0],
    ['yuv420p10le', 'p010le', 6],
  ])('gets %s as %s, sample for sample', async (pixelFormat, _layout, shift) => {
    const clip = testPattern({ resolution: '64x36', duration: 0.04, pixelFormat, colour: { range: 'full' } });
    const [luma, cb, cr] = (await framesOf(clip))[0].planes.map(({ samples }) => [...samples]);
    const raw = {
      name: 'raw',
      encoder: 'rawvideo',
      container: 'rawvideo',
      audioArguments: ['-an'],
      videoArguments: () => [],
    };
    for (const filters of [[], ['null']]) {
      const codec = { ...raw, pixelFormats: ['nv12', 'p010le'], inputArguments: ['-filter_threads', '1'], filters };
      await encode(clip, file('frame.raw'), { codec, onNotice: expect.unreachable });
      const bytes = new Uint8Array(readFileSync(file('frame.raw')));
      const words = [...(shift ? new Uint16Array(bytes.buffer) : bytes)].map((word) => word >> shift);
      expect(words).toEqual([...luma, ...cb.flatMap((code, i) => [code, cr[i]])]);
    }
  });

  test('opens its device before the input, and uploads last', () => {
    const command = (adapter, pixelFormat) =>
      encoderArguments(
        testPattern({ pixelFormat }).format,
        { adapter, pixelFormat, profile: 'fast', container: 'mp4' },
        'out',
      ).join(' ');
    expect(command(vaapi, 'yuv420p10le')).toMatch(
      / -vaapi_device \/dev\/dri\/renderD128 .* -i pipe:0 .*,format=p010le,hwupload .* -c:v hevc_vaapi /,
    );
    expect(command(vaapi, 'yuv420p')).not.toContain('-pix_fmt');
    expect(command(nvenc, 'yuv420p')).toContain(' -pix_fmt nv12 -c:v h264_nvenc ');
  });
});
