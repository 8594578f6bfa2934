import { beforeAll, expect, test } from 'vitest';
import { verify } from 'wave-mezzanine';
import { ffmpeg } from './support/ffmpeg.ts';
import { scratchFolder } from './support/files.ts';
import { kindsOf, mezzanine } from './support/planted.ts';

const at = scratchFolder();
const [picture, noise, looped] = [at('picture.mp4'), at('noise.wav'), at('looped.wav')];

function makeNoise(path, seed) {
  ffmpeg`-f lavfi -i ${`anoisesrc=d=2:r=48000:a=0.8:seed=${seed}`} -af lowpass=7000,lowpass=7000,pan=stereo|c0=c0 ${path}`;
}

beforeAll(async () => {
  await mezzanine(picture, { frameRate: 10, duration: 3 });
  makeNoise(noise, 1);
  ffmpeg`-stream_loop 1 -i ${noise} ${looped}`;
});

let made = 0;
function withSound(filters, options = {}) {
  const path = at(`${++made}.mp4`);
  ffmpeg`-i ${picture} -i ${looped} -map 0:v -map 1:a -c:v copy -af ${`${filters},atrim=0:3`} -c:a aac -b:a 128k ${path}`;
  return verify(path, { noise, ...options });
}

/** Plays the given [from, to) stretches of seconds one after another. */
function cuts(...stretches) {
  const labels = (name) => stretches.map((_, i) => `[${name}${i}]`).join('');
  const parts = stretches.map(([from, to], i) => `[a${i}]atrim=${from}:${to},asetpts=PTS-STARTPTS[b${i}]`);
  return `asplit=${stretches.length}${labels('a')};${parts.join(';')};${labels('b')}concat=${stretches.length}:0:1`;
}

test('looped noise is all there, and has no beeps', async () => {
  const report = await withSound('anull');
  expect(report).toMatchObject({ faults: [], avOffsetMs: null, noise: { expected: 150, found: 150 } });
});

test.each([
  ['cut out', cuts([0, 1], [1.1, 4]), { missing: [50, 51, 52, 53, 54], outOfPlace: [] }],
  ['cut from the start', cuts([0.04, 4]), { missing: [0, 1], outOfPlace: [] }],
  [
    'silenced',
    "aeval='val(ch)*not(between(t,0.5,0.54)+gte(t,2.96))':c=same",
    { missing: [25, 26, 148, 149], outOfPlace: [] },
  ],
  ['swapped', cuts([0, 1], [1.02, 1.04], [1, 1.02], [1.04, 4]), { missing: [], outOfPlace: [50] }],
  ['played twice', cuts([0, 1.04], [1, 4]), { missing: [], outOfPlace: [50, 51] }],
  [
    'late after a gap',
    "asetnsamples=960,asetpts='PTS+gte(T,1)*0.1/TB',aresample=async=1:min_hard_comp=0.01",
    { missing: [], outOfPlace: [50] },
  ],
])('pieces that are %s', async (_, filters, noise) => {
  expect(await withSound(filters)).toMatchObject({ ok: false, noise });
});

test('a recording may start late, quiet, inverted and off pitch', async () => {
  const filters = 'atrim=start=0.3333,asetpts=PTS-STARTPTS,volume=-0.1,highpass=300,aresample=48010,asetrate=48000';
  const report = await withSound(filters, { recording: true });
  expect(report.faults).toEqual([]);
  expect(report.noise.found).toBeGreaterThanOrEqual(149);
});

test('other noise is not mistaken for it', async () => {
  makeNoise(at('other.wav'), 99999);
  const report = await withSound('anull', { noise: at('other.wav') });
  expect(report.noise.found).toBe(0);
  expect(kindsOf(report)).toEqual(['noise-missing']);
});

test('a reference with no sound is refused', async () => {
  ffmpeg`-f lavfi -i anullsrc -t 1 ${at('silence.wav')}`;
  await expect(verify(picture, { noise: at('silence.wav') })).rejects.toMatchObject({ code: 'SOURCE_UNSUPPORTED' });
});
