import { createHash } from 'node:crypto';
import { rmSync, writeFileSync } from 'node:fs';
import { createCanvas, loadImage } from '@napi-rs/canvas';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { demoOmaf, extractOmaf, imageOmaf, labelOmaf, playOmaf } from 'wave-mezzanine/omaf';
import { findOnPath } from '../dist/media/index.js';
import { withContent } from '../dist/omaf/check/local-content.js';
import { bitstreamOf } from '../dist/omaf/check/video-stream.js';
import { directionAt } from '../dist/omaf/format/projection.js';
import { anglesOf, directionOf } from '../dist/omaf/format/sphere.js';
import { chooseTiles } from '../dist/omaf/read/coded-pictures.js';
import { parseQrPayload, readQrCodes } from '../dist/overlays/index.js';
import { ffmpeg } from './support/ffmpeg.ts';
import { scratchFolder, sharedFile, skipWithNotice } from './support/files.ts';
import { colourOf, directionPicture, writeDirectionVideo } from './support/sphere-content.ts';

const at = scratchFolder();
const executablePath = process.env.CHROMIUM_PATH ?? findOnPath('chromium') ?? findOnPath('chromium-browser');
const FLAGS = [
  ...['--use-angle=swiftshader', '--enable-unsafe-swiftshader', '--disable-quic', '--no-first-run'],
  ...['--disable-background-networking', '--disable-component-update', '--disable-sync'],
];
// The limit only ends a hang.
const PATIENCE = { timeout: 120_000, interval: 100 };
const md5 = (bytes) => createHash('md5').update(bytes).digest('hex');

let browser, cube;
beforeAll(async () => {
  if (!executablePath) return;
  browser = await chromium.launch({ executablePath, args: FLAGS });
  cube = await demoOmaf(at('cube'), { tileSize: 192, qp: 24, frameRate: 10, duration: 1.2, segmentFrames: 4 });
});
beforeEach((context) => void (browser || skipWithNotice(context, 'there is no Chromium')));
afterAll(() => browser?.close());

async function open(path, query = '', prepare) {
  const player = await playOmaf(path);
  const page = await browser.newPage({ viewport: { width: 560, height: 500 } });
  const strays = [];
  page.setDefaultTimeout(PATIENCE.timeout);
  page.on('pageerror', (error) => strays.push(error.message));
  page.on(
    'request',
    (request) =>
      void (
        request
          .url()
          .replace(/^blob:/, '')
          .startsWith(player.url) || strays.push(request.url())
      ),
  );
  onTestFinished(async () => {
    await page.close();
    await player.close();
    expect(strays).toEqual([]);
  });
  await prepare?.(page);
  await page.goto(`${player.url}?${query}`);
  await page.waitForSelector('body:not([data-state=loading])');
  return page;
}

const shows = (page, text) => expect.poll(() => page.textContent('#status'), PATIENCE).toContain(text);

async function screenshot(page, selector = '#view') {
  const image = await loadImage(await page.screenshot({ clip: await page.locator(selector).boundingBox() }));
  const { width, height } = image;
  const context = createCanvas(width, height).getContext('2d');
  context.drawImage(image, 0, 0);
  const rgba = context.getImageData(0, 0, width, height).data;
  const colourAt = (x, y) =>
    [...context.getImageData(Math.floor(x * width), Math.floor(y * height), 1, 1).data].slice(0, 3);
  return { width, height, rgba, colourAt };
}

/** Such as `T27-H24 1`: each code's label and frame. */
async function codesOn(page) {
  const codes = (await readQrCodes(await screenshot(page))).map(({ text }) => parseQrPayload(text));
  return codes.map(({ label, number }) => `${label} ${number}`);
}

const looks = (colour, expected) =>
  expect(Math.max(...colour.map((part, n) => Math.abs(part - expected[n]))), `${colour} for ${expected}`).toBeLessThan(
    9,
  );

/** The middle of tile n of the cube map, which counts from 0 by rows. */
const middleOf = (n) => anglesOf(directionAt('cubemap', [((n % 6) + 0.5) / 6, (Math.floor(n / 6) + 0.5) / 4]));
const facing = (n) => new URLSearchParams({ ...middleOf(n), fov: 70 });

describe('viewport-dependent video', () => {
  it.each(['mpd', 'mp4'])(
    'from the %s shows a low tile after a turn, and the high one from the next segment',
    async (kind) => {
      const page = await open(cube[kind], `paused&${facing(2)}`);
      const isGreenAt = async (n) => {
        const { azimuth, elevation } = middleOf(n);
        const [red, green] = (await screenshot(page, '#map')).colourAt(0.5 - azimuth / 360, 0.5 - elevation / 180);
        return green > 2 * red;
      };
      await shows(page, 'track 51');
      expect(await codesOn(page)).toContain('T27-H24 1');
      expect([await isGreenAt(2), await isGreenAt(15)]).toEqual([true, false]);

      // Half a turn leads to the back face, which lies on its side.
      for (let press = 0; press < 12; press++) await page.keyboard.press('ArrowLeft');
      await shows(page, 'azimuth -153°');
      expect(await codesOn(page)).toContain('T16-L24 1');

      // It is paused again as soon as the other extractor shows, which must be in this pass, and not after a loop.
      await page.evaluate(() => {
        const [status, play] = ['status', 'play'].map((id) => document.getElementById(id));
        const observer = new MutationObserver(() => {
          if (!status.textContent.includes('track 64')) return;
          observer.disconnect();
          play.click();
        });
        observer.observe(status, { childList: true });
        play.click();
      });
      await shows(page, 'track 64');
      expect(await codesOn(page)).toContainEqual(expect.stringMatching(/^T40-H24 (5|6|7|8|9|10|11|12)$/));
      expect([await isGreenAt(2), await isGreenAt(15)]).toEqual([false, true]);

      await page
        .locator('#seek')
        .evaluate((seek) => Object.assign(seek, { value: 1 }).dispatchEvent(new Event('input')));
      await shows(page, '0.40 s');
      expect(await codesOn(page)).toContain('T40-H24 5');
    },
  );

  it('takes the best quality of the tiles in view, for each eye', async () => {
    const options = {
      layout: 'equal',
      grid: '4x1',
      tileSize: 64,
      qp: [22, 30],
      stereo: 'top-bottom',
      frameRate: 10,
      duration: 0.1,
    };
    const fetched = [];
    const listen = (page) =>
      page.on('request', (request) => fetched.push(/qp\d+\.tile\d+(?=\.video\.1)/.exec(request.url())?.[0]));
    const page = await open((await demoOmaf(at('equal'), options)).mpd, 'paused&azimuth=45&fov=40', listen);
    // The second eye's tracks are 6 to 9.
    const worst = [...new Set(fetched)].filter((name) => name?.startsWith('qp30'));
    expect(worst.sort()).toEqual([1, 3, 4, 6, 8, 9].map((tile) => `qp30.tile${tile}`));
    const { colourAt } = await screenshot(page, '#map');
    expect([0, 1, 2, 3].filter((n) => colourAt((n + 0.5) / 4, 0.15)[1] > 120)).toEqual([1]);
  });

  it("plays Nokia's tiles to the end", async (context) => {
    const page = await open(sharedFile(context, 'reference/omaf/nokia/multiq/vd.mpd'));
    await expect.poll(() => page.inputValue('#seek'), PATIENCE).toBe('1');
    expect(await page.getAttribute('body', 'data-state')).toBe('playing');
  });
});

describe('directions', () => {
  it('follow the rotation and the initial view, for either eye and for both, and a drag', async () => {
    const signalling = {
      projection: 'equirectangular',
      stereo: 'side-by-side',
      rotation: { yaw: 40, pitch: 25, roll: -70 },
    };
    const initialView = { azimuth: 90, elevation: 0, tilt: 90 };
    const page = await open(
      writeDirectionVideo(at('turned.mp4'), signalling, {
        width: 512,
        height: 128,
        initialView,
        pixelFormat: 'yuv420p10le',
      }),
      'paused',
    );
    const left = await screenshot(page);
    looks(left.colourAt(0.5, 0.5), colourOf([0, 1, 0]));
    // With the head on its right side, the right of the view is down.
    looks(left.colourAt(0.999, 0.5), colourOf([0, 1, -1]));
    await page.selectOption('#eye', 'right');
    looks((await screenshot(page)).colourAt(0.5, 0.5), colourOf([0, 1, 0], 1));
    await page.selectOption('#eye', 'both');
    const both = await screenshot(page);
    for (const eye of [0, 1]) looks(both.colourAt(0.25 + eye / 2, 0.5), colourOf([0, 1, 0], eye));

    await page.mouse.move(100, 100);
    await page.mouse.down();
    await page.mouse.move(300, 200);
    await page.mouse.up();
    await expect.poll(() => page.textContent('#status'), PATIENCE).not.toContain('azimuth 90°');
    const [azimuth, elevation] = (await page.textContent('#status')).match(/-?\d+/g).map(Number);
    expect([azimuth > 110, elevation > 10]).toEqual([true, true]);
    looks((await screenshot(page)).colourAt(0.25, 0.5), colourOf(directionOf({ azimuth, elevation })));
  });

  it('hold in a cube map whose faces are shuffled, turned and mirrored', async () => {
    const face = (n) => ({ left: 64 * (n % 3), top: 64 * Math.floor(n / 3), width: 64, height: 64 });
    const regions = [5, 7, 1, 4, 2, 6].map((transform, n) => ({ projected: face(n), packed: face(5 - n), transform }));
    const packing = { projectedWidth: 192, projectedHeight: 128, packedWidth: 192, packedHeight: 128, regions };
    const page = await open(
      writeDirectionVideo(at('faces.mp4'), { projection: 'cubemap', packing }, { width: 192, height: 128 }),
      'paused',
    );
    const { colourAt } = await screenshot(page);
    looks(colourAt(0.25, 0.5), colourOf([1, 0.5, 0]));
    for (const [key, azimuth, elevation] of [
      ['ArrowLeft', 75, 0],
      ['ArrowUp', 75, 75],
      ['ArrowLeft', 150, 75],
      ['ArrowDown', 150, 0],
      ['ArrowDown', 150, -75],
    ]) {
      for (let press = 0; press < 5; press++) await page.keyboard.press(key);
      await shows(page, `azimuth ${azimuth}°, elevation ${elevation}°`);
      looks((await screenshot(page)).colourAt(0.5, 0.5), colourOf(directionOf({ azimuth, elevation })));
    }
  });

  it('hold in each image of a file of grids', async () => {
    const signalling = { projection: 'equirectangular', stereo: 'top-bottom' };
    ffmpeg`${directionPicture(at('still.rgb'), signalling, 256, 256)} ${at('still.png')}`;
    await imageOmaf([at('still.png')], at('grid.heic'), { grid: '2x2', stereo: 'top-bottom', qp: 10 });
    const grid = await screenshot(await open(at('grid.heic'), 'azimuth=-60&elevation=30&eye=both'));
    for (const eye of [0, 1])
      looks(grid.colourAt(0.25 + eye / 2, 0.5), colourOf(directionOf({ azimuth: -60, elevation: 30 }), eye));

    ffmpeg`-i ${at('still.png')} -vf hflip ${at('mirror.png')}`;
    await imageOmaf([at('still.png'), at('mirror.png')], at('two.heic'), { stereo: 'top-bottom', qp: 10 });
    const page = await open(at('two.heic'), 'azimuth=90');
    await page.selectOption('#image', { index: 1 });
    await shows(page, 'image 2');
    looks((await screenshot(page)).colourAt(0.5, 0.5), colourOf([0, -1, 0]));
  });
});

describe('viewport-independent video', () => {
  beforeAll(() => {
    ffmpeg`-f lavfi -i testsrc2=s=128x64:r=10:d=3 -f lavfi -i sine=f=1500:d=3:r=48000 -c:v libx265 -x265-params log-level=none:keyint=10 -pix_fmt yuv420p -c:a aac ${at('tone.mp4')}`;
  });

  it.each(['whole.mp4', 'whole.mpd'])('%s plays with its sound', async (name) => {
    const page = await open((await labelOmaf(at('tone.mp4'), at('whole', name))).path, 'paused');
    await page.click('#play');
    await page.evaluate(() => {
      const context = new AudioContext();
      window.analyser = new AnalyserNode(context, { fftSize: 256 });
      context.createMediaElementSource(document.querySelector('video')).connect(window.analyser);
    });
    const loudest = () => {
      const levels = new Uint8Array(128);
      window.analyser.getByteFrequencyData(levels);
      return (levels.indexOf(Math.max(...levels)) * window.analyser.context.sampleRate) / 256;
    };
    await expect.poll(async () => Math.abs((await page.evaluate(loudest)) - 1500), PATIENCE).toBeLessThan(200);
    await expect.poll(() => page.textContent('#status'), PATIENCE).toMatch(/ 2\.\d\d s · WebAssembly$/);
    await page.click('#sound');
    expect(await page.evaluate(() => document.querySelector('video').muted)).toBe(true);
  });

  it('names a segment that is missing', async () => {
    await labelOmaf(at('tone.mp4'), at('gap', 'gap.mpd'));
    rmSync(at('gap', 'gap.video.2.mp4'));
    const page = await open(at('gap', 'gap.mpd'));
    await page.waitForSelector('body[data-state=failed]');
    expect(await page.textContent('#message')).toContain('gap.video.2.mp4');
  });
});

describe('decoders', () => {
  it("WebAssembly's pictures are FFmpeg's, across segments and extractors", async () => {
    const pictures = await withContent(cube.mpd, undefined, async ({ tracks }) => {
      const found = [];
      for (const listed of tracks.filter(({ id }) => id === '49' || id === '60'))
        for await (const data of bitstreamOf(await listed.open(), await chooseTiles(listed)))
          found.push(Buffer.from(data));
      return found;
    });
    writeFileSync(at('two.265'), Buffer.concat(pictures));
    const page = await open(cube.mpd, 'paused');
    const frames = await page.evaluate(
      async (inputs) => {
        const [worker, frames] = [new Worker('/player/wasm-worker.js', { type: 'module' }), []];
        for (const [timestamp, text] of [...inputs, undefined].entries()) {
          worker.postMessage({
            input: text && { data: Uint8Array.from(atob(text), (one) => one.charCodeAt(0)), timestamp },
          });
          for (const frame of (await new Promise((resolve) => (worker.onmessage = resolve))).data.frames) {
            const bytes = new Uint8Array(frame.allocationSize());
            await frame.copyTo(bytes);
            frames.push([...new Uint8Array(await crypto.subtle.digest('SHA-1', bytes))]);
            frame.close();
          }
        }
        return frames;
      },
      pictures.map((data) => data.toString('base64')),
    );
    const listing = ffmpeg`-f hevc -i ${at('two.265')} -pix_fmt yuv420p -f framehash -hash sha160 -`.toString();
    expect(frames).toHaveLength(24);
    expect(frames.map((hash) => Buffer.from(hash).toString('hex'))).toEqual(listing.match(/[0-9a-f]{40}$/gm));
  });

  /** Chromium on Linux has no HEVC decoder. This keeps the rules of WebCodecs, notes what it is given, and paints red. */
  function standIn(isBroken) {
    window.given = { configs: [], chunks: [] };
    window.VideoDecoder = class {
      static isConfigSupported = async () => ({ supported: true });
      state = 'unconfigured';
      decodeQueueSize = 0;
      constructor(callbacks) {
        Object.assign(this, callbacks);
      }
      configure(config) {
        Object.assign(this, { state: 'configured', needsKey: true });
        window.given.configs.push(config);
      }
      decode(chunk) {
        if (this.needsKey && chunk.type !== 'key') throw new Error('A key frame is required.');
        const data = new Uint8Array(chunk.byteLength);
        chunk.copyTo(data);
        window.given.chunks.push({ type: chunk.type, timestamp: chunk.timestamp, data: [...data] });
        this.needsKey = false;
        this.decodeQueueSize++;
        setTimeout(() => {
          this.decodeQueueSize--;
          if (isBroken) this.error((this.close(), new DOMException('No.', 'EncodingError')));
          else
            this.output(
              new VideoFrame(Uint8Array.of(255, 0, 0, 255), {
                format: 'RGBA',
                codedWidth: 1,
                codedHeight: 1,
                timestamp: chunk.timestamp,
              }),
            );
          this.ondequeue();
        });
      }
      async flush() {
        await new Promise((resolve) => setTimeout(resolve));
        if (this.state === 'closed') throw new DOMException('Closed.', 'InvalidStateError');
        this.needsKey = true;
      }
      close() {
        this.state = 'closed';
      }
    };
  }

  const decodedByFfmpeg = (path) => md5(ffmpeg`-f hevc -i ${path} -pix_fmt yuv420p -f rawvideo -`);

  it("a stand-in for WebCodecs is given the extractor's bitstream", async () => {
    const page = await open(cube.mpd, `${facing(2)}`, (page) => page.addInitScript(standIn, false));
    await expect.poll(() => page.evaluate(() => window.given.chunks.length), PATIENCE).toBeGreaterThan(12);
    await shows(page, 'WebCodecs');
    looks((await screenshot(page)).colourAt(0.5, 0.5), [255, 0, 0]);
    const { configs, chunks } = await page.evaluate(() => ({
      ...window.given,
      chunks: window.given.chunks.slice(0, 12),
    }));
    expect(configs[0]).toEqual({
      codec: expect.stringMatching(/^hev1\.\d\.\d\.L153\./),
      codedWidth: 960,
      codedHeight: 576,
    });
    expect(chunks.map(({ type }) => type[0]).join('')).toBe('kddd'.repeat(3));
    expect(chunks.map(({ timestamp }) => timestamp / 100_000).sort((a, b) => a - b)).toEqual([...chunks.keys()]);
    writeFileSync(at('given.265'), Buffer.concat(chunks.map(({ data }) => Buffer.from(data))));
    await extractOmaf(cube.mpd, at('51.265'), { track: 51 });
    expect(decodedByFfmpeg(at('given.265'))).toBe(decodedByFfmpeg(at('51.265')));
  });

  it('WebAssembly takes over where WebCodecs fails', async () => {
    const page = await open(cube.mpd, `paused&${facing(2)}`, (page) => page.addInitScript(standIn, true));
    await shows(page, 'WebAssembly');
    expect(await codesOn(page)).toContain('T27-H24 1');
  });
});
