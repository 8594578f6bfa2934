import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { copyFrame, createSource, defineOverlay, encode, pixelAt, renderFrame } from 'wave-mezzanine';
import { cli } from './support/cli.ts';
import { consumerFolder, makeFilm, runNode, writeFile } from './support/consumer.ts';
import { decodeFrames } from './support/ffmpeg.ts';
import { ROOT, scratchFolder } from './support/files.ts';
import { expectNear, qrOf } from './support/measure.ts';

const at = consumerFolder();
const elsewhere = scratchFolder();
makeFilm(at('film.mov'));

const overlay = (definition) => `import { defineOverlay, z } from 'wave-mezzanine';
  export default defineOverlay({ name: 'mine', ${definition} });`;
const square = overlay(`options: z.strictObject({ colour: z.string().default('blue'), side: z.number().default(40) }),
  setup: (_, { colour, side }) => (painter) => painter.fillRect({ x: 300, y: 100, width: side, height: side }, colour)`);
const annotate = (output, ...flags) =>
  cli(['annotate', 'film.mov', output, '-r', '480x270', '-d', 0.2, '--quiet', ...flags], { cwd: at() });

describe('--plugin and --without', () => {
  writeFile(at('square.js'), square);

  it('run files and packages in order, with their options, and leave stages out', async () => {
    writeFile(at('node_modules/@acme/square/package.json'), '{ "exports": { "import": "./square.mjs" } }');
    writeFile(at('node_modules/@acme/square/square.mjs'), square);
    const plugins = ['--plugin', 'square.js', '--plugin', '@acme/square={"colour":"#00ff00","side":20}'];
    const { stderr } = await annotate('both.mp4', ...plugins, '--without', 'edge-markers', '--without', 'qr-code');
    expect(stderr).toBe('');
    const { rgb } = decodeFrames(at('both.mp4'), 'rgb24')[5];
    expectNear(
      [rgb(310, 110), rgb(330, 130)],
      [
        [0, 255, 0],
        [0, 0, 255],
      ],
      8,
    );
    expectNear(
      [rgb(470, 135), rgb(100, 100)],
      [
        [128, 128, 128],
        [128, 128, 128],
      ],
      8,
    );
  });

  it("the manual's first plugin works as printed", async () => {
    const page = readFileSync(join(ROOT, 'docs', 'plugins.md'), 'utf8');
    writeFile(at('progress-bar.mjs'), /file=progress-bar\.mjs([^]*?)```/.exec(page)[1]);
    await annotate('bar.mp4', '--plugin', 'progress-bar.mjs');
    const frame = decodeFrames(at('bar.mp4'), 'rgb24')[1];
    expectNear(
      [frame.rgb(150, 266), frame.rgb(170, 266)],
      [
        [0, 255, 0],
        [128, 128, 128],
      ],
      8,
    );
    expect((await qrOf(decodeFrames(at('bar.mp4'))[1])).text).toBe('mezz;00:00:00.067;0000002;30');
    const { stderr } = await annotate('bar.mp4', '--plugin', 'progress-bar.mjs={"colour":"lim"}');
    expect(page).toContain(stderr.trim() || 'an error');
    expect(stderr).toContain('progress-bar, at frame 1');
  });

  const failsOnFrame3 = "setup: () => async (_, frame) => { if (frame.number === 3) throw new Error('no luck'); }";
  it.each([
    ['an option', square, '={"side":"wide"}', 2, /plugin "\S+": mine: option "side": .*"wide"/],
    ['an unknown option', square, '={"size":1}', 2, /mine: Unrecognized key: "size"/],
    ['bad JSON', square, '={side:1}', 2, /Expected JSON .* options of the plugin "\S+\.js"/],
    ['a frame', overlay(failsOnFrame3), '', 1, /mine, at frame 3: no luck \[PLUGIN_FAILED]/],
    ['setup', overlay("setup() { throw new Error('needs HDR'); }"), '', 1, /mine: needs HDR/],
    ['no default export', 'export const a = 1;', '', 1, /plugin "\S+": its default export must be/],
    ['a syntax error', 'export default {', '', 1, /plugin "\S+": Unexpected end/],
    ['a place', `${square} export const place = { before: 'qr' };`, '', 2, /plugin "\S+": Expected one of .*qr-code/],
  ])('an error in %s is named, and leaves no file', async (name, code, options, status, message) => {
    const folder = name.replaceAll(' ', '-');
    writeFile(at(folder, 'plugin.js'), code);
    const result = await annotate(`${folder}/out.mp4`, '--plugin', `${folder}/plugin.js${options}`);
    expect(result).toMatchObject({ status, stderr: expect.stringMatching(message) });
    expect(readdirSync(at(folder))).toEqual(['plugin.js']);
  });

  it('say how to mend a plugin that Node cannot load', async () => {
    writeFile(at('old/package.json'), '{ "type": "commonjs" }');
    for (const [plugin, remedy] of [
      ['absent.js', 'Check its path'],
      ['./old', 'Name the file in that folder'],
      [writeFile(at('utf16.js'), Buffer.from(`\ufeff${square}`, 'utf16le')), 'Save it as UTF-8'],
      [writeFile(at('old/square.js'), square), 'Name the file .mjs'],
      [writeFile(elsewhere('square.mjs'), square), "Install wave-mezzanine in the plugin's folder"],
    ]) {
      expect(await annotate('no.mp4', '--plugin', plugin)).toMatchObject({
        status: 1,
        stderr: expect.stringContaining(remedy),
      });
    }
    expect(existsSync(at('no.mp4'))).toBe(false);
  });
});

describe('what the manual promises a plugin', () => {
  const shape = { resolution: '64x64', duration: 1 };

  it('a slow stage holds the source back, and a copied frame outlives the encode', async () => {
    const [kept, leads] = [[], []];
    let made = 0;
    const clip = createSource(shape, () => ({ video: (painter) => painter.fill([8 * made++, 0, 0]) }));
    const slow = defineOverlay({
      name: 'slow',
      setup: () => async (painter, frame) => {
        await setTimeout(5);
        leads.push(made - frame.number);
        kept.push(copyFrame(frame));
        painter.fill('white');
      },
    });
    await encode(clip.pipe(slow()), at('slow.mp4'));
    expect(Math.max(...leads)).toBeLessThanOrEqual(1);
    expectNear(
      kept.map((frame) => pixelAt(frame, 0, 0)[0]),
      Array.from({ length: 30 }, (_, i) => 8 * i),
      2,
    );
    expectNear(
      decodeFrames(at('slow.mp4')).map((frame) => frame.luma(9, 9)),
      Array(30).fill(255),
      2,
    );
  });

  it('an async Canvas drawing is refused, not lost', async () => {
    const late = defineOverlay({
      name: 'late',
      setup: () => (painter) => painter.drawCanvas({ x: 0, y: 0, width: 8, height: 8 }, async () => {}),
    });
    await expect(renderFrame(late(), 2, shape)).rejects.toThrow('late, at frame 2: A Canvas drawing cannot be async.');
  });

  it('renderFrame needs no FFmpeg', async () => {
    const code = `import { pixelAt, renderFrame, waveRecipe } from 'wave-mezzanine';
      console.log(pixelAt(await renderFrame(waveRecipe(), 3, { resolution: '480x270' }), 430, 40).join());`;
    const env = { ...process.env, FFMPEG_PATH: at('absent'), FFPROBE_PATH: at('absent') };
    const { stdout } = await runNode([writeFile(at('render.js'), code)], { env });
    expect(stdout.trim()).toBe('255,255,255');
  });

  it('drawCanvas does not hold the memory of its canvases', async () => {
    // Were they held, these 1000 canvases and their pixels would take 500 MB.
    const code = `import { createSource, defineOverlay, readFrames } from 'wave-mezzanine';
      const region = { x: 0, y: 0, width: 256, height: 256 };
      const setup = () => (painter) => painter.drawCanvas(region, (context) => context.strokeRect(1, 1, 250, 250));
      const clip = createSource({ resolution: '64x64', duration: 40 }).pipe(defineOverlay({ name: 'a', setup })());
      let early;
      for await (const { number } of readFrames(clip)) if (number === 200) early = process.memoryUsage.rss();
      console.log((process.memoryUsage.rss() - early) / 1e6);`;
    const { stdout } = await runNode([writeFile(at('memory.js'), code)]);
    expect(parseFloat(stdout)).toBeLessThan(150);
  });
});
