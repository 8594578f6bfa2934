import { existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { beforeAll, beforeEach, expect, test } from 'vitest';
import { encode, parseLadder, planBatch, runBatch, testPattern } from 'wave-mezzanine';
import { decodeFrames, ffmpeg } from './support/ffmpeg.ts';
import { scratchFolder, skipWithNotice } from './support/files.ts';
import { qrOf } from './support/measure.ts';
import { claimWindows, foldNames, refuseNames } from './support/windows.ts';

const file = scratchFolder();
const source = file('source.mp4');
let at;
const ladderOf = (labels, seek = 0) =>
  parseLadder(JSON.stringify({ '480x270': labels.map((label) => [25, 0.08, seek, label, 1, false]) }), 'my.json');
const plan = (labels, prefix = 'p') => planBatch([{ path: source, prefix: at(prefix) }], [ladderOf(labels)]);
const refusal = (code, message) => expect.objectContaining({ code, message: expect.stringMatching(message) });

beforeAll(() => void ffmpeg`-f lavfi -i testsrc2=s=160x90:d=1 ${source}`);
beforeEach(({ task }) => {
  at = (...names) => file(task.id, ...names);
  mkdirSync(at());
});

test.each([
  ['case', ['a', 'A'], (name) => name.toLowerCase()],
  ['the case of an accented letter', ['é', 'É'], (name) => name.toLowerCase()],
  ['Unicode form', ['\u00e9', 'e\u0301'], (name) => name.normalize()],
])('labels that differ only in %s are refused on a disk that ignores it', (_name, labels, fold) => {
  foldNames(fold);
  expect(() => plan(labels)).toThrow(refusal('INVALID_LADDER', /^my.json, 480x270, entry 2: .*the same file/));
  expect(readdirSync(at())).toEqual([]);
});

test('a plan that was joined from two is checked before anything is made', async () => {
  foldNames((name) => name.toLowerCase());
  await expect(runBatch([...plan(['a']), ...plan(['A'])])).rejects.toEqual(refusal('INVALID_LADDER', /same file/));
  expect(readdirSync(at())).toEqual([]);
});

test('two prefixes that reach one folder are refused, unless they give the same video', () => {
  mkdirSync(at('out'));
  symlinkSync(at('out'), at('link'));
  const sources = ['out', 'link'].map((folder) => ({ path: source, prefix: at(folder, 'p') }));
  expect(() => planBatch(sources, [ladderOf(['A']), ladderOf(['A'], 0.5)])).toThrow(
    refusal('INVALID_LADDER', /same file/),
  );
  expect(planBatch(sources, [ladderOf(['A'])])).toHaveLength(2);
});

test.each([...'<>:"|?*'])('a label with %s is refused on Windows', (character) => {
  claimWindows();
  expect(() => plan(['A', `B${character}`])).toThrow(refusal('INVALID_LADDER', /entry 2: .*Windows forbids/));
});

test.each(['nul/p', 'Com1.x/p', 'out./p', 'out /p', 'what?'])('the prefix "%s" is refused on Windows', (prefix) => {
  claimWindows();
  expect(() => plan(['A'], prefix)).toThrow(refusal('INVALID_OPTION', /Windows/));
});

test('names that only resemble forbidden ones are planned on Windows', () => {
  claimWindows();
  expect([...plan(['CON', 'a. ', '[é]'], 'nul'), ...plan(['A'], 'console/../com10/p')]).toHaveLength(4);
});

test('a single output that Windows forbids is refused before any work', async () => {
  claimWindows();
  await expect(encode(testPattern({ duration: 1 }), at('16:9.mp4'))).rejects.toEqual(
    refusal('OUTPUT_UNWRITABLE', /Windows forbids ":"/),
  );
  expect(readdirSync(at())).toEqual([]);
});

test('a Windows disk refuses such a label on any system', () => {
  refuseNames(/:/);
  expect(() => plan(['16:9'])).toThrow(refusal('INVALID_LADDER', /Windows forbids ":"/));
  expect(readdirSync(at())).toEqual([]);
});

test('a disk that can hold such names gets them all, with notices', async (context) => {
  if (existsSync(file('SOURCE.MP4'))) skipWithNotice(context, 'this disk ignores case');
  const notices = [];
  const { streams } = await runBatch(plan(['a', 'A', '4:3']), { onNotice: (notice) => notices.push(notice) });
  const codes = await Promise.all(streams.map(({ output }) => qrOf(decodeFrames(output)[0])));
  expect(codes.map(({ text }) => text.split(';')[0])).toEqual(['a1', 'A1', '4:31']);
  expect(notices.filter(({ code }) => code === 'NAME_NOT_PORTABLE').map(({ message }) => message)).toEqual([
    expect.stringMatching(/p_4:31_.*Windows forbids ":"/),
    expect.stringMatching(/p_A1_.*p_a1_.*differ only in case/),
  ]);
});
