import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { expect, test } from 'vitest';
import { builtInLadder, createSource, parseLadder, planBatch, readLadder } from 'wave-mezzanine';
import { formatProperties } from '../packages/wave/dist/metadata/video-metadata.js';
import { cli } from './support/cli.ts';
import { readJson, scratchFolder, sharedFile } from './support/files.ts';

const file = scratchFolder();
const RELEASE = {
  croatia: ['resolutions_12.5_25_50', 'long_duration_25', 'add_2nd_audio_test'],
  tos: ['resolutions_15_30_60_non-fractional', 'resolutions_15_30_60_fractional', 'long_duration_30'],
  splice_main_croatia: ['splice_main_resolutions_25'],
  splice_main_tos: ['splice_main_resolutions_30_non-fractional', 'splice_main_resolutions_30_fractional'],
  splice_ad_bbb: [
    'splice_ad_resolutions_25',
    'splice_ad_resolutions_30_non-fractional',
    'splice_ad_resolutions_30_fractional',
  ],
};

async function planRelease(ladderNamed) {
  const plans = Object.entries(RELEASE).map(async ([prefix, names]) =>
    planBatch([{ path: 'in.mov', prefix }], await Promise.all(names.map(ladderNamed))),
  );
  return (await Promise.all(plans)).flat().toSorted((a, b) => (a.output < b.output ? -1 : 1));
}
const plan = (json, prefix = 'p') => planBatch([{ path: 'in.mov', prefix }], [parseLadder(json, 'my.json')]);

test('the built-in ladders plan 116 streams', async () => expect(await planRelease(builtInLadder)).toHaveLength(116));

test('they plan what WAVE’s ladder files do, and what release 4 holds', async (context) => {
  const [ladders, release] = ['ladders', 'release-4'].map((name) => sharedFile(context, 'reference', name));
  const planned = await planRelease(builtInLadder);
  expect(await planRelease((name) => readLadder(join(ladders, `${name}.json`)))).toEqual(planned);

  const facts = (name, label, { width, height, frame_rate, duration, frame_count }) => [
    name,
    label,
    width,
    height,
    frame_rate,
    duration,
    frame_count,
  ];
  const published = readdirSync(release)
    .filter((name) => name.includes('@'))
    .sort()
    .map((name) => readJson(join(release, name)).Mezzanine);
  expect(
    planned.map((stream) =>
      facts(parse(stream.output).name, stream.label, formatProperties(createSource(stream).format)),
    ),
  ).toEqual(published.map(({ name, properties }) => facts(name, properties.label, properties)));
});

const RELEASE_5 = {
  sol_hdr10: 'release_5_hdr',
  croatia_hlg10: 'release_5_hdr',
  sol_sdr_bt2020: 'release_5_sdr_bt2020',
  splice_main_croatia: 'release_5_splice_main_1080',
  splice_ad_bbb: 'release_5_splice_ad_1080',
  ...Object.fromEntries(
    ['sol_hdr10', 'croatia_hlg10', 'sol_sdr_bt2020'].flatMap((film) =>
      ['main', 'ad'].map((part) => [`splice_${part}_${film}`, `release_5_splice_${part}_2160`]),
    ),
  ),
};
const release5 = () =>
  Object.entries(RELEASE_5)
    .flatMap(([prefix, name]) => planBatch([{ path: 'in.mov', prefix }], [builtInLadder(name)]))
    .map(({ output }) => output);

test('release 5 has 50 streams', () => expect(new Set(release5()).size).toBe(50));

test('they are the inputs of WAVE’s test vectors that release 4 lacks', async (context) => {
  const inputs = readFileSync(sharedFile(context, 'reference', 'vectors', 'mezzanine-inputs.txt'), 'utf8').split(/\s+/);
  const release4 = (await planRelease(builtInLadder)).map(({ output }) => output);
  expect(release5().sort()).toEqual(inputs.filter((name) => name.endsWith('.mp4') && !release4.includes(name)).sort());
});

const clean = '{\n\t"640x360":[["29.97",5.50,"00:00:01","É",2,false]]\n}\n';
test.each([
  ['a byte-order mark', `\ufeff${clean}`],
  ['UTF-16', Buffer.from(`\ufeff${clean}`, 'utf16le')],
  ['Windows-1252 and CRLF', Buffer.from(clean.replaceAll('\n', '\r\n'), 'latin1')],
  ['a number for a rate', clean.replace('"29.97"', '29.97')],
])('a ladder with %s reads as a clean one', async (_name, content) => {
  writeFileSync(file('ladder.json'), content);
  const planned = planBatch([{ path: 'in.mov', prefix: 'p' }], [await readLadder(file('ladder.json'))]);
  expect(planned).toEqual(plan(clean));
  expect(planned.map(({ output }) => output)).toEqual(['p_É1_640x360@29.97_5.5.mp4', 'p_É2_640x360@29.97_5.5.mp4']);
});

const good = '["30",1,"0","A",1,false]';
test.each([
  [`{"640x360":[${good},["15*2",1,"0","B",1,false]]}`, /my.json, 640x360, entry 2: .*frame rate.*15\*2/],
  [`{"641x360":[${good}]}`, /my.json, 641x360, entry 1: .*even/],
  ['{"640x360":[["30",1,"0","../A",1,false]]}', /entry 1: .*leave the output folder/],
  ['{"640x360":[["30",1,"0","A",0,false]]}', /entry 1: .*variants/],
  ['{"640x360":[["30",1,"0","A"]]}', /entry 1: expected \[rate/],
  [`{"640x360":[${good},["30",1,"5","A",1,false]]}`, /entry 2: .*p_A1_640x360@30_1.mp4.*entry 1/],
  [`{"640x360":[${good}],"640x360":[${good}]}`, /listed twice/],
  ['{"640x360":[["30",1,"0","A",1000000000,false]]}', /at most 10,000/],
  [`{"640x360":[${good}]}${' '.repeat(1e6)}`, /1 MB/],
  [`{\n"640x360":[${good}],\n}`, /my.json, line 3: it is not JSON/],
  ['{}', /no entries/],
])('a faulty ladder is refused (%#)', (json, message) => {
  expect(() => plan(json)).toThrow(
    expect.objectContaining({ code: 'INVALID_LADDER', message: expect.stringMatching(message) }),
  );
});

test('entries with the same content are one stream', () => {
  expect(plan(`{"640x360":[${good},["30/1","1.0","00:00:00","A",1,true]]}`)).toMatchObject([{ secondAudio: true }]);
});

test.each([
  ['--test 1 a.mov p b.mov q -rjf A.json B.json', 'p_A q_B'],
  ['a.mov p b.mov q --tonemap enabled DISABLED -rjf A.json --test', 'p_A q_A'],
  ['--test True -rjf A.json B.json a.mov p', 'p_A p_B'],
  ['-rjf B.json --test a.mov p', 'p_B'],
  [`--test --tonemap enabled a.mov new/p -r {"640x360":[${good}]}`, 'new/p_A'],
])('batch %s prints names and writes nothing', async (line, stems) => {
  for (const label of 'AB') writeFileSync(file(`${label}.json`), `{"640x360":[${good.replace('A', label)}]}`);
  const before = readdirSync(file());
  const names = stems.split(' ').map((stem) => `${stem}1_640x360@30_1.mp4\n`);
  expect(await cli(['batch', ...line.split(' ')], { cwd: file() })).toEqual({
    status: 0,
    stdout: names.join(''),
    stderr: '',
  });
  expect(readdirSync(file())).toEqual(before);
});

test('the default ladder is A to L at 30 fps', () => {
  expect(
    planBatch([{ path: 'in.mov', prefix: 'p' }])
      .map(({ label }) => label)
      .join(' '),
  ).toBe('A1 B1 C1 D1 E1 F1 G1 H1 I1 I2 J1 K1 L1 L2');
});

test.each([
  'a.mov',
  'a p b q c r --ladder default long_duration_25',
  'a p --tonemap enabled enabled',
  'a p --ladder tall',
])('batch %s is wrong usage', async (line) => {
  expect(await cli(['batch', ...line.split(' ')], { cwd: file() })).toMatchObject({ status: 2, stdout: '' });
});
