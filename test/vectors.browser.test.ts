import { mkdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { join, relative, sep } from 'node:path';
import { createCanvas, loadImage } from '@napi-rs/canvas';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest';
import { writeNoise } from 'wave-mezzanine';
import { makeVectors } from 'wave-mezzanine/vectors';
import { findOnPath } from '../dist/media/index.js';
import { readWithZbar } from '../dist/verify/index.js';
import { ROOT, scratchFolder, skipWithNotice } from './support/files.ts';
import { makeMezzanine, mpdsOf, writeMatrix } from './support/vectors.ts';

const at = scratchFolder();
const executablePath = process.env.CHROMIUM_PATH ?? findOnPath('chromium') ?? findOnPath('chromium-browser');
const QUIET_FLAGS = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'].map(
  (name) => `--disable-${name}`,
);
const CLEAR_KEYS = { '279926496a7f5d25da69f2b3b2799a7f': '00112233445566778899aabbccddeeff' };
const FRAMES = 24;
const VIEWPORT = { width: 512, height: 288 };
const [VIDEO, AUDIO] = [{ 'CMAF frag dur': 0.32 }, { wave_profile: 'caac', 'CMAF frag dur': 0.5, bitrate: 128 }];
const ROWS = {
  1: VIDEO,
  '1_enc': VIDEO,
  '1_cbcs': VIDEO,
  2: { ...VIDEO, 'mezzanine radius': 'B1_512x288', bitrate: 2000 },
  3: { ...VIDEO, 'sample entry': 'avc3', frag_type: 'pframes', cmaf_profile: 'cmfc' },
  at1: AUDIO,
  at1_cbcs: AUDIO,
};
let browser, server, mpds;

function serve({ url }, response) {
  const [, folder, ...names] = new URL(url, 'http://127.0.0.1').pathname.split('/');
  try {
    const body =
      folder === ''
        ? '<body style="margin: 0"><video muted></video>'
        : readFileSync(join(folder === 'dist' ? join(ROOT, 'dist') : at(folder), ...names));
    response
      .writeHead(200, {
        'content-type': { '': 'text/html', dist: 'text/javascript' }[folder] ?? 'application/octet-stream',
      })
      .end(body);
  } catch {
    response.writeHead(404).end();
  }
}

beforeAll(async () => {
  if (!executablePath) return;
  mkdirSync(at('in'));
  for (const name of ['A1_480x270', 'B1_512x288']) await makeMezzanine(at('in', `croatia_${name}@25_0.96.mp4`));
  await writeNoise(at('in', 'PN01.wav'), { seed: 'PN01', duration: 1 });
  const options = { families: [25], skip: ['chunked'], switchingSets: { set: [1, 2] } };
  mpds = mpdsOf(await makeVectors(writeMatrix(at('matrix.csv'), ROWS), at('in'), at('out'), options));
  server = createServer(serve);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  browser = await chromium.launch({ executablePath, args: [...QUIET_FLAGS, '--no-first-run'] });
}, 600_000);

beforeEach((context) => executablePath || skipWithNotice(context, 'Chromium is not installed'));

afterAll(async () => {
  await browser?.close();
  server?.close();
});

async function inPage(work, id, more) {
  const [page, codes] = [await browser.newPage({ viewport: VIEWPORT }), []];
  try {
    // A page cannot read the pixels of a protected video.
    await page.exposeFunction('readScreen', async (number) => {
      // The screen can lag behind a seek, and show the frame from before it.
      let code = '';
      for (let tries = 0; tries < 20 && !code.endsWith(` ${number}`); tries++)
        code = await codeOf(await page.screenshot());
      codes.push(code);
    });
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    await page.addScriptTag({
      path: createRequire(import.meta.url).resolve('shaka-player/dist/shaka-player.compiled.js'),
    });
    const result = await page.evaluate(work, {
      url: `/${relative(at(), mpds[id]).replaceAll(sep, '/')}`,
      clearKeys: CLEAR_KEYS,
      ...more,
    });
    return { result, codes };
  } finally {
    await page.close();
  }
}

/**
 * Runs in the page. It plays the vector to its end, and then steps through it for its pictures, because a busy machine
 * may drop some while it plays. `turns` gives the representation of each segment.
 */
async function play({ url, clearKeys, frames, turns = [] }) {
  const { shaka, document } = globalThis;
  const video = document.querySelector('video');
  const player = new shaka.Player();
  const failed = new Promise((_, reject) =>
    player.addEventListener('error', ({ detail }) => reject(new Error(`${detail.code} ${detail.data}`))),
  );
  const next = (name) =>
    Promise.race([failed, new Promise((resolve) => video.addEventListener(name, resolve, { once: true }))]);
  await player.attach(video);
  player.configure({ drm: { clearKeys }, abr: { enabled: false }, streaming: { durationBackoff: 0 } });
  let segment = 0;
  const choose = () => {
    const track = player.getVariantTracks().find(({ width }) => width === turns[segment]);
    if (track && !track.active) player.selectVariantTrack(track, false);
  };
  player.addEventListener('streaming', choose);
  player.addEventListener('segmentappended', () => (segment++, choose()));
  await player.load(url).catch((error) => Promise.reject(new Error(`${error.code} ${error.data}`)));
  await Promise.all([next('ended'), video.play()]);
  const played = {
    duration: video.duration,
    decoded: video.getVideoPlaybackQuality().totalVideoFrames,
    soundBytes: video.webkitAudioDecodedByteCount,
  };
  for (let frame = 0; frame < frames; frame++) {
    const shown = new Promise((resolve) => video.requestVideoFrameCallback(resolve));
    video.currentTime = (frame + 0.5) / 25;
    await Promise.all([next('seeked'), shown]);
    await globalThis.readScreen(frame + 1);
  }
  return played;
}

async function codeOf(png) {
  const context = createCanvas(VIEWPORT.width, VIEWPORT.height).getContext('2d');
  context.drawImage(await loadImage(png), 0, 0);
  const levels = context.getImageData(0, 0, VIEWPORT.width, VIEWPORT.height).data.filter((_, index) => index % 4 === 1);
  return (await readWithZbar({ ...VIEWPORT, levels })).join().replace(/;.*;0*(\d+);25$/, ' $1');
}

const framesOf = (labelOf) => Array.from({ length: FRAMES }, (_, index) => `${labelOf(index)} ${index + 1}`);

it.each(['1', '1_enc', '1_cbcs', '3'])('Shaka Player shows every frame of %s in order', async (id) => {
  const { result, codes } = await inPage(play, id, { frames: FRAMES });
  expect([result.duration, result.decoded]).toEqual([0.96, FRAMES]);
  expect(codes).toEqual(framesOf(() => 'A1'));
});

it('Shaka Player switches between the members of a set, and loses no frame', async () => {
  const { codes } = await inPage(play, 'set', { frames: FRAMES, turns: [480, 512, 480] });
  expect(codes).toEqual(framesOf((index) => (Math.floor(index / 8) === 1 ? 'B1' : 'A1')));
});

it.each(['at1', 'at1_cbcs'])('Shaka Player plays the sound of %s to its end', async (id) => {
  const { duration, soundBytes } = (await inPage(play, id, { frames: 0 })).result;
  expect(duration).toBeCloseTo(1, 1);
  expect(soundBytes).toBeGreaterThan(0.9 * 16_000);
});

it('a browser loads the code for boxes and MPDs as it is', async () => {
  // As text, because the test runner would rewrite an import.
  const read = new Function(
    '{ url }',
    `return import('/dist/isobmff/index.js').then(async ({ readMpd, readMovie, memorySource }) => {
      const { template } = readMpd(await (await fetch(url)).text(), new URL(url, location).href).representations[0];
      const header = new Uint8Array(await (await fetch(template.initialization)).arrayBuffer());
      return (await readMovie(memorySource(header))).tracks[0].width;
    });`,
  );
  expect((await inPage(read, '2')).result).toBe(512);
});
