import { existsSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readJson, scratchFolder, sharedFile } from '../../../../../test/support/files.ts';
import { Overrides } from '../files/overrides.js';
import { assetsOf } from './assets.js';
import { parseGeometry } from './geometry.js';
import { readDataset } from './read-dataset.js';

const at = scratchFolder();

function read(name, text, set) {
  writeFileSync(at(name), text);
  return readDataset(at(name), new Overrides(set), []);
}

describe('CSV', () => {
  const scoresOf = async (text) => (await read('a.csv', text)).entries.map(({ distorted }) => distorted.groundtruth);

  test('takes a title, semicolons, decimal commas and any case, and starts paths at its folder', async () => {
    const { entries } = await read(
      'a.csv',
      '\ufeffMy test;;\r\n\r\nMOS;Distorted video;Reference\r\n4,5;b.mp4;r\\a.mp4\r\n;;\r\n1,234;c.mp4;d.mp4',
    );
    expect(entries).toMatchObject([
      { reference: { path: at('r', 'a.mp4') }, distorted: { path: at('b.mp4'), groundtruth: 4.5, content_id: 0 } },
      { distorted: { groundtruth: 1.234, content_id: 1 } },
    ]);
  });

  test("gives each observer's columns to that observer", async () => {
    const { entries } = await read('a.csv', 'video,Ann,Oscar,Ann,Remarks\na.mp4,1,,3,fine\nb.mp4,1,2,3');
    expect(entries[0].distorted.os).toEqual({ Ann: [1, 3], Oscar: [undefined] });
  });

  test('leaves out a row of averages', async () => {
    const { entries } = await read('a.csv', 'video,Ann,Bo\nmean.mp4,1,2\nb.mp4,3,4\nAverage,2,3');
    expect(entries.map(({ distorted }) => distorted.path)).toEqual([at('mean.mp4'), at('b.mp4')]);
  });

  test('takes accents in either of their forms', async () => {
    writeFileSync(at('caf\u00e9.mp4'), '');
    const { entries } = await read(
      'a.csv',
      'video,observer,vote\ncafe\u0301.mp4,Zo\u00eb,1\ncafe\u0301.mp4,Zoe\u0308,2',
    );
    expect(existsSync(entries[0].distorted.path)).toBe(true);
    expect(Object.values(entries[0].distorted.os)).toEqual([[1, 2]]);
  });

  test('takes a row for each vote', async () => {
    const { entries } = await read('a.csv', 'Observer ID,video,score\n1,a.mp4,5\n1,b.mp4,2\n2,a.mp4,4\n1,a.mp4,3');
    expect(entries.map(({ distorted }) => distorted.os)).toEqual([{ 1: [5, 3], 2: [4] }, { 1: [2] }]);
  });

  test.each([
    ['a,b,"1,234"', /Line 2 .* decimal mark or a thousands/],
    ['a,b,good', /Line 2 .* not a number/],
    ['a,b,4,5', /Line 2 .* more cells/],
    ['a,,4', /Line 2 .* no distorted video/],
  ])('refuses the row %s', async (row, message) => {
    await expect(scoresOf(`reference,distorted,score\n${row}`)).rejects.toThrow(message);
  });
});

describe('assets', () => {
  const assetOf = async (top, reference, distorted) => {
    const videos = {
      ref_videos: [{ content_id: 7, path: 'r.yuv', ...reference }],
      dis_videos: [{ content_id: 7, path: 'd.yuv', ...distorted }],
    };
    return assetsOf(await read('a.json', JSON.stringify({ yuv_fmt: 'yuv420p', ...top, ...videos })))[0];
  };
  const size = (width, height) => ({ width, height });

  test('settle what the top level and each video say', async () => {
    const top = {
      ...size(64, 48),
      quality_width: 32,
      quality_height: 32,
      resampling_type: 'bilinear',
      fps: 10,
      duration_sec: 2,
    };
    const own = {
      ...size(33, 17),
      yuv_fmt: 'yuv444p16le',
      quality_width: 8,
      resampling_type: 'lanczos',
      fps_cmd: '10/2',
    };
    expect(await assetOf(top, { ref_start_frame: 3, ref_end_frame: 4 }, own)).toMatchObject({
      size: size(32, 32),
      sides: [
        { raw: { size: size(64, 48), pixelFormat: 'yuv420p' }, resampling: 'bilinear', frames: { first: 3, last: 4 } },
        {
          raw: { size: size(33, 17), pixelFormat: 'yuv444p16le' },
          resampling: 'lanczos',
          frames: { first: 0, last: 19 },
          rate: { to: 5 },
        },
      ],
    });
  });

  test.each([
    [{ width: 8 }, /both width and height/],
    [size(8, 8), /is not its reference's/],
    [{ content_id: 8 }, /none of ref_videos/],
    [{ dmos: '5' }, /dis_videos\[0\]\.dmos is "5"/],
    [{ fps_cmd: '25,movie=a' }, /fps_cmd/],
    [{ crop_cmd: '8:8:0:0,movie=a' }, /crop_cmd/],
    [{ pad_cmd: 'iw:ih:0:0;[a]null' }, /pad_cmd/],
    [{ yuv_fmt: 'gray' }, /"gray"/],
  ])('refuse %j', async (distorted, message) => {
    await expect(assetOf({}, size(64, 48), distorted)).rejects.toThrow(message);
  });

  test("equal Netflix's", async (context) => {
    const files = Object.values(readJson(sharedFile(context, 'reference/vmaf/literals/expected.json')));
    for (const { values, assets } of files.filter((file) => file.assets)) {
      const reading = read('a.json', JSON.stringify(values).replaceAll(/"path":"(?!\/)/g, '"path":"/')).then(assetsOf);
      if (assets.error) await expect(reading).rejects.toMatchObject({ code: 'INVALID_OPTION' });
      else expect(await reading).toEqual(assets.map(inOurTerms));
    }
  });

  function inOurTerms(asset) {
    const side = (key) => ({
      path: asset[`${key}_path`].replace(/^\/?/, '/'),
      raw: asset[`${key}_width`] && {
        size: size(asset[`${key}_width`], asset[`${key}_height`]),
        pixelFormat: asset[`${key}_yuv_type`],
      },
      ...{ crop: asset[`${key}_crop_cmd`], pad: asset[`${key}_pad_cmd`] },
      resampling: asset[`${key}_resampling_type`] ?? asset.resampling_type,
      frames: asset.end_frame && {
        first: asset[`${key}_start_frame`] ?? asset.start_frame,
        last: asset[`${key}_end_frame`] ?? asset.end_frame,
      },
    });
    return {
      place: expect.any(String),
      sides: [side('ref'), side('dis')],
      size: asset.quality_width && size(asset.quality_width, asset.quality_height),
    };
  }
});

test.each([
  ['crop', '288:162:144:81', 'crop=288:162:144:81'],
  ['crop', 'h=in_h/2:w=iw-76', 'crop=500:162:38:81'],
  ['pad', 'iw+100:ih+100:(ow-iw)/2:-1:black', 'pad=676:424:50:50'],
])('the %s of %s is only numbers', (kind, command, filter) => {
  expect(parseGeometry(kind, command, 'here')({ width: 576, height: 324 }).filter).toBe(filter);
});

test('a crop must fit its picture', () => {
  expect(() => parseGeometry('crop', '60:40:8:0', 'here')({ width: 64, height: 48 })).toThrow(/does not fit .* 64x48/);
});
