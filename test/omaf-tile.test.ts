import { appendFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { encode, openSource, readFrames } from '../dist/index.js';
import { readSei, unitsOfKind } from '../dist/isobmff/index.js';
import { listFeatures, locateTool } from '../dist/media/index.js';
import { demoOmaf, extractOmaf, tileOmaf, toCubeMap, toEquirectangular, verifyOmaf } from '../dist/omaf.js';
import { signallingOfSei } from '../dist/omaf/format/sei.js';
import { seenAt } from '../dist/omaf/format/signalling.js';
import { readQrCodes } from '../dist/overlays/index.js';
import { cli, ffmpegChildren } from './support/cli.ts';
import { decodeSound, ffmpeg } from './support/ffmpeg.ts';
import { scratchFolder, skipWithNotice } from './support/files.ts';
import { codeOf, decodeTrack, directionClip } from './support/omaf-sources.ts';

const at = scratchFolder();
const PLAIN = { annotations: false, qp: 16 };
const SMALL = { layout: 'equal', grid: '2x1', tileSize: 128, annotations: false };
const faultsOf = async (path) => (await verifyOmaf(path)).faults;

async function rawBytes(clip) {
  const planes = [];
  for await (const frame of readFrames(clip))
    for (const { samples } of frame.planes)
      planes.push(Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength));
  return Buffer.concat(planes);
}

/** How far the colours of a merged picture are from those of the directions that its SEI gives them. */
async function worstError(path, track) {
  const { pictures, units, width, height } = await decodeTrack(path, { track });
  const signalling = signallingOfSei(unitsOfKind('hevc', units, 'sei').flatMap((nal) => readSei('hevc', nal)));
  const errors = [];
  for (let y = 0; y < height; y += 6) {
    for (let x = 0; x < width; x += 6) {
      const seen = seenAt(signalling, [(x + 1) / width, (y + 1) / height]);
      const chroma = width * height + (y / 2) * (width / 2) + x / 2;
      const codes = [y * width + x, chroma, chroma + (width * height) / 4].map((index) => pictures[index]);
      seen?.direction.forEach((part, axis) =>
        errors.push(Math.abs(codes[axis] - codeOf(part / Math.hypot(...seen.direction), seen.eye))),
      );
    }
  }
  expect(errors.length).toBeGreaterThan(500);
  return errors.reduce((a, b) => Math.max(a, b));
}

async function needV360(context) {
  if (!(await listFeatures(locateTool('ffmpeg').path, 'filters')).has('v360'))
    skipWithNotice(context, 'this FFmpeg has no v360');
}

function moving() {
  const path = at('moving.mov');
  const picture = 'testsrc2=384x192:10:d=1.2,crop=256:128:5*n:3*n';
  if (!existsSync(path)) ffmpeg`-f lavfi -i ${picture} -f lavfi -i sine=200:d=1.2 -c:v png -c:a pcm_s16le ${path}`;
  return path;
}

describe('tile', () => {
  test.each([
    ['cubemap', { tileSize: 64, stereo: 'side-by-side', guardBand: 4 }, 60],
    ['equal', { tileSize: 64, stereo: 'top-bottom', motion: 'intra' }, 9],
    ['5k', { tileSize: 128, guardBand: 8, guardFill: 'mirror' }, 20],
    ['6k', { tileSize: 96 }, 43],
  ])('puts each direction where its signalling says: %s %j', async (layout, options, track) => {
    const clip = directionClip({ resolution: '512x288' }, options.stereo);
    const { mpd, mp4, tiles } = await tileOmaf(clip, at(`${layout}${track}`), { ...PLAIN, layout, ...options });
    expect(await worstError(mpd, track)).toBeLessThan(6);
    expect((await decodeTrack(mp4, { track })).pictures.equals((await decodeTrack(mpd, { track })).pictures)).toBe(
      true,
    );
    // It starts FFmpeg for every track.
    if (tiles <= 16) expect(await faultsOf(mpd)).toEqual([]);
  });

  test("stretches a file of any shape over the sphere, and takes its rate, its length and its name's stereo", async () => {
    const clip = directionClip({ resolution: '426x240', frameRate: '29.97', duration: 0.11 }, 'top-bottom');
    await encode(clip, at('odd_TB.mp4'), { profile: 'lossless' });
    const { mpd, frames, tiles } = await tileOmaf(at('odd_TB.mp4'), at('odd $1'), {
      ...SMALL,
      ...PLAIN,
      name: 'a $b#',
    });
    expect([frames, tiles]).toEqual([3, 4]);
    expect(readFileSync(mpd, 'utf8')).toContain('frameRate="30000/1001"');
    expect(await worstError(mpd)).toBeLessThan(6);
  });

  test('reads raw YUV from a seek, and refuses a size that does not divide the file', async () => {
    const raw = await rawBytes(directionClip({ resolution: '300x150', pixelFormat: 'yuv444p10le' }));
    writeFileSync(at('raw.yuv'), Buffer.alloc(raw.length / 2));
    appendFileSync(at('raw.yuv'), raw);
    const options = { ...SMALL, ...PLAIN, size: '300x150', pixelFormat: 'yuv444p10le', frameRate: 10, seek: 0.1 };
    const { mpd, frames } = await tileOmaf(at('raw.yuv'), at('raw'), options);
    expect(frames).toBe(2);
    expect(await worstError(mpd)).toBeLessThan(6);
    await expect(tileOmaf(at('raw.yuv'), at('raw'), { ...options, size: '320x160' })).rejects.toThrow(/whole number/);
  });

  test.each(['none', 'intra'])('gives each of several qualities the QP asked for, with motion %s', async (motion) => {
    const source = await rawBytes(
      await openSource(moving(), { resolution: '256x128', frameRate: 10, duration: 1.2, pixelFormat: 'yuv420p' }),
    );
    const psnr = async (path, quality) => {
      const { pictures } = await decodeTrack(path, { quality });
      expect(pictures.length).toBe(source.length);
      return (
        10 *
        Math.log10((255 ** 2 * source.length) / source.reduce((sum, code, i) => sum + (code - pictures[i]) ** 2, 0))
      );
    };
    const both = await tileOmaf(moving(), at(`both-${motion}`), { ...SMALL, motion, qp: [40, 20] });
    for (const [index, qp] of [20, 40].entries()) {
      const alone = await tileOmaf(moving(), at(`alone-${motion}`), { ...SMALL, motion, qp });
      expect(Math.abs((await psnr(both.mpd, index + 1)) - (await psnr(alone.mpd, 1)))).toBeLessThan(1);
    }
    expect(await psnr(both.mpd, 1)).toBeGreaterThan((await psnr(both.mpd, 2)) + 8);
    expect(await faultsOf(both.mpd)).toEqual([]);
  });

  test('resumes where it stopped, to the same files as one run with fewer encoders', async () => {
    const options = { ...SMALL, annotations: true, segmentFrames: 5 };
    const stop = new AbortController();
    const onProgress = ({ frames }) => frames === 7 && stop.abort();
    const stopped = tileOmaf(moving(), at('resumed'), { ...options, signal: stop.signal, onProgress });
    await expect(stopped).rejects.toMatchObject({ code: 'ABORTED' });
    expect([readdirSync(at('resumed')), ffmpegChildren()]).toEqual([['.omaf.work'], []]);

    const counts = [];
    await tileOmaf(moving(), at('resumed'), { ...options, onProgress: ({ frames }) => counts.push(frames) });
    expect(counts[0]).toBe(6);
    await tileOmaf(moving(), at('whole'), { ...options, jobs: 1 });
    expect(readdirSync(at('resumed'))).toEqual(readdirSync(at('whole')));
    for (const name of readdirSync(at('whole')))
      expect(readFileSync(at('resumed', name)).equals(readFileSync(at('whole', name))), name).toBe(true);
  });

  test('does not resume a job with other settings', async () => {
    const [stop, notices] = [new AbortController(), []];
    const options = { ...SMALL, segmentFrames: 2, duration: 0.4 };
    const onProgress = ({ frames }) => frames === 3 && stop.abort();
    await expect(tileOmaf(moving(), at('other'), { ...options, signal: stop.signal, onProgress })).rejects.toThrow();
    await tileOmaf(moving(), at('other'), { ...options, seek: 0.5, onNotice: ({ code }) => notices.push(code) });
    expect(notices).toContain('OUTSIDE_OMAF_PROFILE');
    expect(notices).not.toContain('RESUMED');
  });

  test.each([
    [{ tileSize: 100 }, /a multiple of 32/],
    [{ layout: '6k', tileSize: 128 }, /a multiple of 96/],
    [{ qp: [10, 40] }, /at most 22 apart/],
    [{ grid: '2x2' }, /only one with a grid/],
    [{ tileSize: 64, guardBand: 10 }, /at most 8/],
    [{ tileSize: 2048 }, /highest level/],
    [{ name: '../up' }, /no folder/],
    [{ pixelFormat: 'yuv420p' }, /--size/],
  ])('refuses %j before it writes anything', async (options, message) => {
    await expect(tileOmaf(moving(), at('refused'), options)).rejects.toThrow(message);
    expect(existsSync(at('refused'))).toBe(false);
  });
});

test('demo gives every tile a code for its frame and quality, and has beeps', async () => {
  const flags = '--layout equal --grid 2x1 --tile-size 256 --qp 24,32 -d 0.3 -f 10 --segment-frames 2 --json'.split(
    ' ',
  );
  const { status, stdout } = await cli(['omaf', 'demo', at('demo'), ...flags]);
  expect(status).toBe(0);
  const { mpd, mp4 } = JSON.parse(stdout);
  expect(await verifyOmaf(mpd)).toMatchObject({ faults: [], codes: 2 * 2 * 3 });
  const [sound] = decodeSound(mp4);
  expect(sound.some((sample) => sample > 0.2)).toBe(true);
});

test('a view of the horizon shows the codes of the tiles above and below it', async (context) => {
  await needV360(context);
  const { mp4 } = await demoOmaf(at('view'), {
    layout: 'equal',
    grid: '4x2',
    tileSize: 640,
    duration: 0.1,
    frameRate: 10,
  });
  const { path } = await extractOmaf(mp4, at('view.265'));
  const rgba = ffmpeg`-i ${path} -vf v360=e:flat:h_fov=80:v_fov=60:w=1024:h=704 -pix_fmt rgba -f rawvideo -`;
  const codes = await readQrCodes({ width: 1024, height: 704, rgba: new Uint8ClampedArray(rgba) });
  expect(codes.map(({ text }) => text).sort()).toEqual(
    ['T2', 'T3', 'T6', 'T7'].map((tile) => `${tile}-E32;00:00:00.100;0000001;10`),
  );
});

test('the projections agree with v360', async (context) => {
  await needV360(context);
  const flat = directionClip({ resolution: '384x192', pixelFormat: 'yuv444p', duration: 0.1 });
  const cube = toCubeMap(flat);
  for (const [from, to, filter] of [
    [flat, cube, 'e:c3x2:out_forder=lfrdbu:out_frot=000313'],
    [cube, toEquirectangular(cube), 'c3x2:e:in_forder=lfrdbu:in_frot=000313'],
  ]) {
    writeFileSync(at('from.yuv'), await rawBytes(from));
    const theirs = ffmpeg`-f rawvideo -pix_fmt yuv444p -s ${`${from.format.width}x${from.format.height}`}
      -i ${at('from.yuv')} -vf ${`v360=${filter}:w=${to.format.width}:h=${to.format.height}`} -f rawvideo -`;
    const ours = await rawBytes(to);
    expect(ours.length).toBe(theirs.length);
    expect(ours.reduce((most, code, i) => Math.max(most, Math.abs(code - theirs[i])), 0)).toBeLessThanOrEqual(3);
  }
});
