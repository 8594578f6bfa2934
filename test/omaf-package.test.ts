import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { splitAnnexB } from '../dist/isobmff/index.js';
import { extractOmaf, packageOmaf, tileOmaf, verifyOmaf } from '../dist/omaf.js';
import { ffmpeg } from './support/ffmpeg.ts';
import { scratchFolder, sharedFile } from './support/files.ts';
import { decodeTrack, directionClip, picturesOf, writeTiledMp4 } from './support/omaf-sources.ts';

const at = scratchFolder();

function configure(name, common, files, output = { dash: { output_name_base: name } }) {
  const inputs = files.map((filename, index) => [`q${index}`, { filename, quality: index + 1 }]);
  writeFileSync(at(`${name}.json`), JSON.stringify({ video: { common, ...Object.fromEntries(inputs) }, ...output }));
  return at(`${name}.json`);
}

/** Two tiles side by side, from an encoder that knows nothing of tiles. */
function twoTiles(name, parameters) {
  const tile = (x) =>
    ffmpeg`-f lavfi -i ${`testsrc2=384x192:10:d=0.8,crop=128:128:${x}+5*n:3*n`} -c:v libx265 -forced-idr 1
      ${parameters.includes('min-keyint=1') ? ['-force_key_frames', 'expr:1'] : []}
      -x265-params ${`log-level=error:wpp=0:bframes=0:open-gop=0:scenecut=0:keyint=4:${parameters}`} -f hevc -`;
  writeTiledMp4(at(name), [[0, 128].map((x) => splitAnnexB(tile(x)))]);
  return name;
}

test.each([
  ['5K', 128, 'top-bottom', 19, { '1:4x2': 21, '9:4x2': 29 }],
  ['6K', 96, 'mono', 44, { '1:8x1': 0, '9:8x1': 0, '17:4x2': 0, '25:4x2': 0 }],
])(
  'the mode %s finds its inputs by their sizes, and gives what tile does',
  async (mode, tileSize, stereo, track, grids) => {
    const options = { layout: mode.toLowerCase(), tileSize, stereo, motion: 'intra', annotations: false };
    const made = await tileOmaf(
      directionClip({ resolution: '256x128', duration: 0.1 }, stereo),
      at(`made-${mode}`),
      options,
    );
    const unitsOf = async (id) =>
      splitAnnexB(readFileSync((await extractOmaf(made.mp4, at('tile.265'), { track: id })).path));
    const files = [];
    for (const [grid, secondEye] of Object.entries(grids)) {
      const [first, columns, rows] = grid.split(/[:x]/).map(Number);
      const tiles = [];
      for (const start of secondEye ? [first, secondEye] : [first]) {
        for (let n = 0; n < columns * rows; n++) {
          if (n % columns === 0) tiles.push([]);
          tiles.at(-1).push(await unitsOf(start + n));
        }
      }
      files.push(`${mode}-${first}.mp4`);
      writeTiledMp4(at(files.at(-1)), tiles);
    }
    const common = { output_mode: mode, input_mode: stereo.replace('-', '') };
    const { mpd } = await packageOmaf(configure(mode, common, files));
    expect((await decodeTrack(mpd, { track })).pictures.equals((await decodeTrack(made.mpd, { track })).pictures)).toBe(
      true,
    );
    await expect(packageOmaf(configure('short', common, files.slice(1)))).rejects.toThrow(/none has \d+ tiles of/);
  },
);

test('one MP4 file holds the first frames of an input, as they were', async () => {
  const input = twoTiles('intra.mp4', 'qp=30:min-keyint=1');
  const { mp4 } = await packageOmaf(configure('one', { frame_count: 3 }, [input], { mp4: { filename: 'one.mp4' } }));
  const wanted = (await picturesOf(at(input))).subarray(0, 3 * 256 * 128 * 1.5);
  expect((await decodeTrack(mp4)).pictures.equals(wanted)).toBe(true);
  expect((await verifyOmaf(mp4)).faults).toEqual([]);
});

test('tiles whose motion leaves them are refused, and nothing is written', async () => {
  const leaky = packageOmaf(configure('leaky', {}, [twoTiles('free.mp4', 'qp=30')]), { folder: at('leaky') });
  await expect(leaky).rejects.toMatchObject({
    code: 'VERIFICATION_FAILED',
    message: expect.stringMatching(/in frame \d, track \d \(q0\) decodes differently/),
  });
  expect(readdirSync(at('leaky'))).toEqual([]);
});

test('qualities that one extractor cannot serve are refused', async () => {
  const files = [20, 40].map((qp) => twoTiles(`qp${qp}.mp4`, `qp=${qp}:min-keyint=1`));
  await expect(packageOmaf(configure('unlike', {}, files))).rejects.toThrow(/other slice headers/);
  expect(existsSync(at('unlike.mpd'))).toBe(false);
});

test('an oversized configuration, and an output that is an input, are refused', async () => {
  writeFileSync(at('huge.json'), ' '.repeat(2 ** 20 + 1));
  await expect(packageOmaf(at('huge.json'))).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  const same = configure('same', {}, [twoTiles('same.mp4', 'qp=30')], { mp4: { filename: 'same.mp4' } });
  await expect(packageOmaf(same)).rejects.toMatchObject({ code: 'OUTPUT_IS_INPUT' });
});

test("Nokia's own example gives the pictures that its tool does, in files of the same names", async (context) => {
  const folder = sharedFile(context, 'reference', 'omaf', 'nokia', 'multiq');
  const { mpd } = await packageOmaf(`${folder}/config.json`, { folder: at('nokia') });
  expect(readdirSync(at('nokia'))).toEqual(readdirSync(folder).filter((name) => name.startsWith('vd.')));
  const { pictures } = await decodeTrack(mpd, { segment: 1, quality: [1, 2, 2, 1] });
  expect(createHash('md5').update(pictures).digest('hex')).toBe('1c77429a66defa885b5bb05bbb223a1e');
  expect((await verifyOmaf(mpd)).faults).toEqual([]);
});
