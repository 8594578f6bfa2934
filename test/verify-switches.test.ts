import { beforeAll, expect, test } from 'vitest';
import { verify } from 'wave-mezzanine';
import { ffmpeg } from './support/ffmpeg.ts';
import { scratchFolder } from './support/files.ts';
import { mezzanine, QUICK_AVC } from './support/planted.ts';

const at = scratchFolder();
const RUNGS = {
  A: { label: 'A', frameRate: 25 },
  B: { label: 'B', frameRate: 25, resolution: '640x360' },
  fast: { label: 'C', frameRate: 50 },
  largeA: { label: 'A', frameRate: 25, resolution: '640x360' },
};
beforeAll(async () => {
  for (const [name, options] of Object.entries(RUNGS)) await mezzanine(at(`${name}.mp4`), options);
});

/** Plays the [rung, first, last, filters] parts one after another, each at its own size and rate. */
function played(parts, { pause = 0, ...options } = {}) {
  let start = 1;
  const files = parts.map(([rung, first, last, filters = 'null'], index) => {
    const cut = `trim=start_frame=${first - 1}:end_frame=${last},setpts=PTS-STARTPTS,${filters}`;
    const { frameRate } = RUNGS[rung];
    ffmpeg`-i ${at(`${rung}.mp4`)} -an -vf ${cut} -r ${frameRate} ${QUICK_AVC} -output_ts_offset ${start} ${at(`${index}.ts`)}`;
    start += (last - first + 1) / frameRate + pause;
    return at(`${index}.ts`);
  });
  ffmpeg`-i ${`concat:${files.join('|')}`} -c copy ${at('played.ts')}`;
  return verify(at('played.ts'), options);
}

test('switches of label, rate and size that run on are listed, and are no fault', async () => {
  const report = await played([
    ['A', 1, 10],
    ['largeA', 11, 20],
    ['B', 21, 30],
    ['fast', 61, 80],
    ['A', 41, 45],
    ['A', 46, 50, 'scale=640:360'],
  ]);
  expect(report).toMatchObject({ faults: [], splices: [], frames: { expected: 60, seen: 60 } });
  expect(report.switches).toMatchObject([
    { from: { size: '480x270', frame: 10 }, to: { size: '640x360', frame: 11 }, gapMs: 0 },
    { from: { label: 'A' }, to: { label: 'B' }, gapMs: 0 },
    { from: { frameRate: 25, frame: 30 }, to: { frameRate: 50, frame: 61 }, gapMs: 0 },
    { from: { label: 'C' }, to: { label: 'A' }, gapMs: 0 },
    { from: { size: '480x270', frame: 45 }, to: { size: '640x360', frame: 46 }, gapMs: 0 },
  ]);
});

// prettier-ignore
test.each([
  ['lost', [['A', 1, 25], ['B', 29, 50]], { kind: 'missing', frames: [26, 27, 28] }],
  ['lost under one label', [['A', 1, 25], ['largeA', 27, 50]], { kind: 'missing', frames: [26] }],
  ['lost from a faster rung', [['fast', 1, 49], ['A', 26, 50]], { kind: 'missing', frames: [50] }],
  ['shown twice', [['A', 1, 25], ['B', 24, 50]], { kind: 'out-of-order', frames: [24, 25] }],
])("frames %s at a switch are a fault, also under WAVE's limits", async (_, parts, fault) => {
  expect(await played(parts, { limits: 'wave' })).toMatchObject({ faults: [fault], switches: [{}], splices: [] });
});

test('a pause at a switch is a stall', async () => {
  // prettier-ignore
  const report = await played([['A', 1, 25], ['B', 26, 50]], { pause: 0.2 });
  expect(report).toMatchObject({ faults: [{ kind: 'repeated' }], stalls: [{ frame: 25, durationMs: 200 }] });
});

test('a jump to another time in other content is a splice, with its gap', async () => {
  // prettier-ignore
  const report = await played([['A', 1, 10], ['B', 41, 50]]);
  expect(report).toMatchObject({ faults: [], switches: [], splices: [{ time: 0.4, gapMs: 1200 }] });
});
