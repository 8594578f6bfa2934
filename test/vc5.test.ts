import { readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import * as main from 'wave-mezzanine';
import { unwrapVc5, verifyVc5, wrapVc5 } from 'wave-mezzanine/vc5';
import { cli } from './support/cli.ts';
import { ffmpeg } from './support/ffmpeg.ts';
import { scratchFolder, skipWithNotice } from './support/files.ts';

const at = scratchFolder();
const vc5 = (...args) => cli(['vc5', ...args], { cwd: at() });
const [WIDTH, HEIGHT] = [64, 48];

/** Has FFmpeg write a file, and gives it with the payload that comes back from its test case. */
async function wrapped(name, ...options) {
  ffmpeg`-f lavfi -i ${`testsrc=size=${WIDTH}x${HEIGHT}:rate=25`} -frames:v 1 ${options} ${at(name)}`;
  const { path, classes } = await wrapVc5([at(name)], at(`${name}.xml`));
  expect(await verifyVc5([path])).toMatchObject([{ ok: true, faults: [] }]);
  await unwrapVc5(path, at('payload'));
  return { classes, file: readFileSync(at(name)), payload: readFileSync(at('payload')) };
}

it('is not in the main entry', () => expect(Object.keys(main).filter((name) => /vc5/i.test(name))).toEqual([]));

it.each(['rgb48le', 'rgb48be'])('wraps all of a %s DPX file but its pixels', async (format) => {
  const { classes, file, payload } = await wrapped(`${format}.dpx`, '-pix_fmt', format);
  expect(classes).toEqual(['DPXF']);
  expect(payload).toEqual(file.subarray(0, -6 * WIDTH * HEIGHT));
});

it("wraps an OpenEXR file's attributes", async (context) => {
  if (!/ exr /.test(ffmpeg`-encoders`)) skipWithNotice(context, 'this FFmpeg writes no OpenEXR');
  const { classes, file, payload } = await wrapped('a.exr', '-compression', 'none');
  expect(classes).toEqual(['ACES']);
  // The header is followed by an offset for each line, and the first of them points just past that table.
  const end = 8 + payload.length;
  expect(Number(file.readBigUInt64LE(end))).toBe(end + 8 * HEIGHT);
  expect(payload).toEqual(file.subarray(8, end));
});

it("wraps an MXF file's picture descriptor", async () => {
  const { classes, file, payload } = await wrapped('a.mxf', '-c:v', 'mpeg2video');
  expect(classes).toEqual(['MXFD']);
  // It has the items for the stored width and height, and the next key follows it.
  expect(payload.toString('hex')).toMatch(/^060e2b34025301010d0101010101.*3203000400000040.*3202000400000030/);
  expect(file.includes(Buffer.concat([payload, Buffer.from('060e2b34', 'hex')]))).toBe(true);
});

it('converts, shows, verifies and compares from the command line', async () => {
  writeFileSync(at('a.csv'), 'tag,type,size,count,value\nNCOL,S,2,1,1920\nTIMS,c,,,10:00\n');
  writeFileSync(at('bad.csv'), 'tag,type,size,count,value\nNCOL,S,2,1,70000\n');
  expect(await vc5('convert', 'a.csv', 'a.bin', '--chunks', 2)).toMatchObject({
    status: 0,
    stdout: 'Wrote a.bin (CFHD: 4 tuples in 2 chunks, 52 bytes)\n',
  });
  expect((await vc5('show', 'a.bin')).stdout).toMatch(
    /^chunk 0x4010 {2}5 segments\n {2}CFHD .*\n {4}NCOL {2}S {2}2×1 +1920\n/,
  );
  expect(await vc5('verify', 'a.bin', 'bad.csv')).toMatchObject({
    status: 1,
    stdout: 'error: bad.csv:2: CFHD/NCOL: 70000 does not fit type S\nFAILED  1 of 2 files\n',
  });
  expect((await vc5('compare', 'a.csv', 'a.bin')).status).toBe(1);
  expect((await vc5('compare', 'a.csv', 'a.bin', '--effective')).status).toBe(0);
  const lone = await vc5('convert', 'a.csv', '--json');
  expect([lone.status, JSON.parse(lone.stdout).error.code]).toEqual([2, 'INVALID_OPTION']);
});

it('wraps, unwraps and writes a suite from the command line', async () => {
  writeFileSync(at('note.xmp'), '<a/>');
  writeFileSync(at('secret.dat'), 'maker=wave');
  const { stdout } = await vc5('wrap', 'note.xmp', 'secret.dat', 'both.json', '--kind', 'secret.dat=dark', '--json');
  expect(JSON.parse(stdout).classes).toEqual(['XMPD', 'DARK']);
  expect((await vc5('unwrap', 'both.json', 'back.dat', '--kind', 'dark')).status).toBe(0);
  expect(readFileSync(at('back.dat'), 'utf8')).toBe('maker=wave');
  expect((await vc5('wrap', 'note.xmp', 'dark.bin', '--dark')).stdout).toContain('(DARK:');
  const { files } = JSON.parse((await vc5('suite', 'suite', '--json')).stdout);
  expect(await vc5('verify', 'suite')).toMatchObject({ status: 0, stdout: `OK  ${files.length} files\n` });
});
