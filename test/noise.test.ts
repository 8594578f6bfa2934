import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createSource, noise, writeNoise } from 'wave-mezzanine';
import { cli } from './support/cli.ts';
import { decodeSound } from './support/ffmpeg.ts';
import { metadataOf, readJson, scratchFolder, sharedFile, skipWithNotice } from './support/files.ts';
import { tracksOf } from './support/sound.ts';

const path = scratchFolder();
const md5 = (bytes) => createHash('md5').update(bytes).digest('hex');

const WITH_SCIPY = `
import io, json, sys
import numpy as np
from scipy import signal
from scipy.io import wavfile
job = json.load(sys.stdin)
rate, count = job['sampleRate'], int(job['sampleRate'] * job['duration'])
draws = np.random.default_rng(int(''.join('%03d' % ord(c) for c in job['seed']))).uniform(-1, 1, count)
taps = signal.remez(151, [0, 7000, 8000, rate / 2], [1, 0], weight=[4, 1], fs=rate)
noise = (signal.lfilter if job['silentStart'] else signal.filtfilt)(taps, 1, draws)
frames = np.zeros((count, job['channels']), np.int16)
frames[:, 0] = noise / np.abs(noise).max() * 32767
wav = io.BytesIO()
wavfile.write(wav, rate, frames)
sys.stdout.buffer.write(wav.getvalue())
`;
const python = ['python3', '/usr/bin/python3'].find((name) => spawnSync(name, ['-c', 'import scipy']).status === 0);

test.each([
  ['PN01', ['-d', 30], '622b1a78a0a7479433645f7b9fa579ec'],
  ['PN02', [], 'ebb1db88ce70605798f1114e5142e3ef'],
])('%s has its published MD5', async (seed, flags, published) => {
  expect((await cli(['noise', path(`${seed}.wav`), '-s', seed, ...flags])).status).toBe(0);
  expect(md5(readFileSync(path(`${seed}.wav`)))).toBe(published);
  expect(metadataOf(path(`${seed}.wav`)).md5).toBe(published);
});

test.for([
  ['a seed of far more than the 128 bits that the pool holds', 44_100, 1, false, 2],
  ['ノイズ é 😀', 96_000, 6, false, 1],
  ['\u0000', 22_050, 2, false, 2],
  ['PN03', 48_000, 2, true, 2],
  ['x', 32_000, 3, true, 1],
  ['snapped', 68_235, 1, false, 4],
  ['short', 192_000, 8, false, 0.0625],
])(
  '%j at %i Hz in %i channels equals what SciPy gives',
  async ([seed, sampleRate, channels, silentStart, duration], context) => {
    if (!python) skipWithNotice(context, 'there is no Python with SciPy');
    const job = { seed, sampleRate, channels, silentStart, duration };
    await writeNoise(path('ours.wav'), job);
    const theirs = execFileSync(python, ['-c', WITH_SCIPY], {
      input: Buffer.from(JSON.stringify(job)),
      maxBuffer: 2 ** 26,
      env: { ...process.env, PYTHONUTF8: '1' },
    });
    expect(md5(readFileSync(path('ours.wav')))).toBe(md5(theirs));
  },
);

test('the JSON has the published keys in their order, and the codec', async (context) => {
  const published = readJson(sharedFile(context, 'reference', 'release-4', 'PN01.json')).Mezzanine;
  const ours = metadataOf((await writeNoise(path('keys.wav'), { duration: 1 })).path);
  expect(Object.keys(ours)).toEqual(Object.keys(published));
  expect(Object.keys(ours.properties)).toEqual([...Object.keys(published.properties), 'codec']);
});

test("the flags, the file's name as the seed and the working folder's licence reach the files", async () => {
  const cwd = path('work');
  mkdirSync(cwd);
  writeFileSync(path('work', 'audiomezz_CTA_LICENSE.txt'), '\ufeff© CTA,\r\n  CC BY\r\n', 'utf16le');
  const name = "-it's 50%d: [音].WAV";
  const flags = ['-d', 1, '-f', 44_100, '-c', 3, '--silentstart', 1, '-v', 4, '--spec-version', 1];
  expect(await cli(['noise', ...flags, '--quiet', '--', name], { cwd })).toMatchObject({ status: 0, stderr: '' });
  const same = await writeNoise(path('same.wav'), {
    seed: name,
    duration: 1,
    sampleRate: 44_100,
    channels: 3,
    silentStart: true,
  });
  expect(metadataOf(path('work', name))).toMatchObject({
    seed: name,
    version: 4,
    specification_version: 1,
    license: '© CTA, CC BY',
    md5: same.metadata.md5,
    properties: { channel_count: 3, bits_per_sample: 16, sample_rate: 44_100, duration: 1, codec: 'Signed Linear PCM' },
  });
});

test('the stage loops the samples of the WAV', async () => {
  const options = { seed: 'stage', duration: 0.25 };
  const [left] = decodeSound((await writeNoise(path('stage.wav'), options)).path);
  const [track] = await tracksOf(
    createSource({ resolution: '64x36', frameRate: 29.97, duration: 1 }).pipe(noise(options)),
  );
  expect(track[0].length).toBeGreaterThan(3 * left.length);
  expect(track[0].findIndex((sample, i) => sample !== left[i % left.length])).toBe(-1);
  expect(track[1].some(Boolean)).toBe(false);
});

test.each([
  ['a.mp3', {}, 'INVALID_OPTION'],
  ['a.wav', { seed: '' }, 'INVALID_OPTION'],
  ['a.wav', { channels: 0 }, 'INVALID_OPTION'],
  ['a.wav', { sampleRate: 16_000 }, 'INVALID_OPTION'],
  ['a.wav', { duration: 0.001 }, 'LIMIT_EXCEEDED'],
  ['a.wav', { duration: 23_000 }, 'LIMIT_EXCEEDED'],
])('%s with %j is refused before anything is written', async (name, options, code) => {
  await expect(writeNoise(path('refused', name), options)).rejects.toMatchObject({ code });
  expect(readdirSync(path())).not.toContain('refused');
});

test.each([0.1, 0.7])('stopped at %f of the way, it leaves the earlier files as they were', async (share) => {
  const output = path('stopped', 'a.wav');
  const { metadata } = await writeNoise(output, { duration: 1 });
  const stop = new AbortController();
  const onProgress = ({ frames, totalFrames }) => frames > share * totalFrames && stop.abort();
  await expect(writeNoise(output, { duration: 3, signal: stop.signal, onProgress })).rejects.toMatchObject({
    code: 'ABORTED',
  });
  expect(readdirSync(path('stopped')).sort()).toEqual(['a.json', 'a.wav']);
  expect([md5(readFileSync(output)), metadataOf(output).md5]).toEqual([metadata.md5, metadata.md5]);
});
