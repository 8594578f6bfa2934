import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseConfiguration } from './configuration.js';

const GOOD = {
  video: {
    common: { projection: 'equirectangular', output_mode: 'MultiQ', input_mode: 'topbottom', frame_count: 30 },
    bg: { filename: 'low.mp4', quality: 5 },
    fg: { filename: 'high.mp4', quality: 1 },
  },
  dash: {
    output_name_base: 'out/vd',
    mpd: { filename: '$Name$.mpd' },
    media: { subsegments_per_segment: 2, segment_name: { video: '$Name$-$Segment$.m4s' } },
  },
};
const TEXT = JSON.stringify(GOOD, undefined, 1);
const parse = (text) => parseConfiguration(text, 'c.json');

test("reads Nokia's keys, with comments, and lists those that it does not use", async () => {
  expect(await parse(`// Two qualities\n{ /* more */ "log": 1, ${TEXT.slice(1)}`)).toMatchObject({
    mode: 'multiq',
    stereo: 'top-bottom',
    frameCount: 30,
    inputs: [{ name: 'fg' }, { name: 'bg', filename: 'low.mp4', quality: 5 }],
    mpd: 'out/vd.mpd',
    name: 'vd',
    segmentNames: { video: '$Name$-$Segment$.m4s', audio: '$Name$.audio.$Segment$.mp4' },
    groupsInSegment: 2,
    ignored: ['log'],
  });
});

test.each([
  ['', /line 1 is not JSON/],
  [TEXT.slice(0, -9), /line \d+ is not JSON/],
  ['['.repeat(500_000), /more than 1000 brackets/],
  [TEXT.replace('"bg"', '"fg"'), /repeats the key "fg"/],
  [TEXT.replace('"bg"', '"../bg"'), /cannot be a part of a file's name/],
  [TEXT.replace('MultiQ', '7K'), /video.common.output_mode/],
  [TEXT.replace('"quality": 5', '"quality": 256'), /video.bg.quality/],
  [TEXT.replace('-$Segment$', ''), /expected \$Segment\$/],
  [TEXT.replace('MultiQ', '5K').replace('equirectangular', 'cubemap'), /needs the mode MultiQ/],
  [JSON.stringify({ video: GOOD.video }), /nothing to write/],
  [JSON.stringify({ ...GOOD, video: {} }), /names 0/],
])('names what is wrong (%#)', async (text, message) => {
  await expect(parse(text)).rejects.toMatchObject({ code: 'INVALID_OPTION', message: expect.stringMatching(message) });
});

test('gives a configuration or one short, clear error, whatever is done to the file', async () => {
  const keys = [...TEXT.matchAll(/"(\w+)":/g)].map(([, key]) => key);
  const withValue = fc
    .tuple(fc.constantFrom(...keys), fc.jsonValue({ maxDepth: 2 }))
    .map(([key, value]) => JSON.stringify(GOOD, (name, own) => (name === key ? value : own)));
  const withKey = fc
    .tuple(fc.constantFrom(...keys), fc.oneof(fc.string(), fc.constantFrom('__proto__', 'constructor', ...keys)))
    .map(([key, name]) => TEXT.replace(`"${key}"`, () => JSON.stringify(name)));
  const spliced = fc
    .tuple(fc.nat(TEXT.length), fc.nat(20), fc.string({ unit: 'binary-ascii', maxLength: 4 }))
    .map(([at, length, text]) => TEXT.slice(0, at) + text + TEXT.slice(at + length));
  const outcomes = new Set();
  const property = fc.asyncProperty(fc.oneof(withValue, withKey, spliced), async (text) => {
    const result = await parse(text).catch((error) => error);
    outcomes.add(result instanceof Error);
    if (result instanceof Error) expect(`${result.code} ${result.message}`).toMatch(/^INVALID_OPTION .{30,400}$/);
    else expect(result.inputs.map(({ filename }) => typeof filename)).toContain('string');
  });
  await fc.assert(property, { seed: 16, numRuns: 3000 });
  expect(outcomes.size).toBe(2);
});
