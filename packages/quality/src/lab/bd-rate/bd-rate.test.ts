import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readJson, scratchFolder, sharedFile } from '../../../../../test/support/files.ts';
import { bdRate } from './bd-rate.js';

const at = scratchFolder();
const points = (pairs) => pairs.map(([rate, quality]) => ({ rate, quality }));
const curve = (factor) => points([800, 1500, 3200, 7000].map((rate, step) => [factor * rate, 30.5 + 4 * step]));
const fromText = (text) => (writeFileSync(at('a.csv'), text), bdRate(curve(1), at('a.csv')));

test.each([
  ['400,30.5\n750,34.5\n3500,42.5\n1600,38.5'],
  ['Run 3;\nPSNR (dB);Bitrate [kbps]\n30,5;400\n34,5;750\n38,5;1.600\n42,5;3 500'],
  ['crf,rate,quality\r\n1,400,30.5\r\n2,750,34.5\r\n3,"1,600",38.5\r\n4,3.5E+03,42.5\r\n'],
])('half the rate is a saving of a half, in %j', async (text) => {
  expect(await fromText(text)).toMatchObject({ bdRate: expect.closeTo(-0.5, 12), qualityRange: [30.5, 42.5] });
});

test.each([
  ['rate;quality\n400;30\n1.600;38', /Line 3 .* thousands/],
  ['rate,vmaf,psnr\n1,2,3', /2 columns could be the quality/],
  ['1,2\n2,x', /Line 2 .* not a number/],
  ['1,2\n#DIV/0!,3', /Line 2 .* not a number/],
  ['1,2\n2,3\n3,4', /4 or more points/],
  ['0,31\n2,32\n3,33\n4,34', /rate of 0/],
  ['1,31\n2,33\n3,32\n4,34', /not monotonic/],
  ['1,1\n2,2\n3,3\n4,4', /do not overlap/],
])('refuses %j', async (text, message) => {
  await expect(fromText(text)).rejects.toThrow(message);
});

test('keeps to the convex hull, and to bounds', async () => {
  const result = await bdRate(
    curve(1),
    [
      ...curve(2),
      ...points([
        [4000, 33],
        [5000, 35],
      ]),
    ],
    { convexHull: true, minQuality: 35 },
  );
  expect(result).toMatchObject({ bdRate: expect.closeTo(1, 12), qualityRange: [35, 42.5], test: curve(2) });
});

test("equals Netflix's", async (context) => {
  for (const known of readJson(sharedFile(context, 'reference/vmaf/bd-rate.json'))) {
    const ours = async (options) => (await bdRate(points(known.anchor), points(known.test), options)).bdRate;
    if (known.sampled.error) {
      await expect(ours()).rejects.toMatchObject({ code: 'INVALID_OPTION' });
      continue;
    }
    expect(await ours()).toBeCloseTo(known.exact, 9);
    expect(await ours({ convexHull: true })).toBeCloseTo(known.sampledOnConvexHull, 3);
    for (const [percent, value] of Object.entries(known.atPercent))
      expect(await ours({ atPercent: Number(percent) })).toBeCloseTo(value, 9);
  }
});
