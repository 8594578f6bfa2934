import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { writeAudioDatabase, writeNoise } from 'wave-mezzanine';
import { cli } from './support/cli.ts';
import { readJson, scratchFolder } from './support/files.ts';

const path = scratchFolder();
const RELEASES = 'https://dash-large-files.akamaized.net/WAVE/Mezzanine/releases';
const make = (folder, name, version = 4) => writeNoise(path(folder, name), { duration: 0.1, version });

test('lists each PN*.wav in order, under the release in its own JSON', async () => {
  for (const [name, version] of [
    ['PN02.wav', 5],
    ['PN01.wav', 4],
    ['PN 3#.WAV', 4],
    ['other.wav', 4],
  ])
    await make('all', name, version);
  writeFileSync(path('all', 'PN01.json'), `\ufeff${readFileSync(path('all', 'PN01.json'), 'utf8')}`, 'utf16le');
  expect(await cli(['audio-db', path('all')])).toMatchObject({ status: 0, stderr: '' });
  expect(Object.entries(readJson(path('all', 'audio_mezzanine_database.json')).audio)).toEqual([
    ['PN 3#', { path: `${RELEASES}/4/PN%203%23.WAV`, json_path: `${RELEASES}/4/PN%203%23.json` }],
    ['PN01', { path: `${RELEASES}/4/PN01.wav`, json_path: `${RELEASES}/4/PN01.json` }],
    ['PN02', { path: `${RELEASES}/5/PN02.wav`, json_path: `${RELEASES}/5/PN02.json` }],
  ]);
});

test('says so where a WAV does not have the MD5 in its JSON', async () => {
  appendFileSync((await make('changed', 'PN01.wav')).path, 'x');
  const codes = [];
  await writeAudioDatabase(path('changed'), { onNotice: ({ code }) => codes.push(code) });
  expect(codes).toEqual(['MD5_MISMATCH']);
});

test.each([
  ['a missing JSON', () => rmSync(path('bad', 'PN01.json')), /PN01\.json.*no such file/],
  ['a broken JSON', () => writeFileSync(path('bad', 'PN01.json'), '{'), /PN01\.json" is not JSON/],
  ['a JSON without a version', () => writeFileSync(path('bad', 'PN01.json'), '{}'), /Mezzanine\.version/],
  ['a folder without noise', () => rmSync(path('bad', 'PN01.wav')), /no PN\*\.wav/],
])('%s is an error, and the database stays', async (_, spoil, message) => {
  await make('bad', 'PN01.wav');
  const { path: database, audio } = await writeAudioDatabase(path('bad'));
  spoil();
  await expect(writeAudioDatabase(path('bad'))).rejects.toMatchObject({
    code: 'INPUT_UNREADABLE',
    message: expect.stringMatching(message),
  });
  expect(readJson(database)).toEqual({ audio });
});
