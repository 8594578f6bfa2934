// The outputs in these folders were made by SMPTE's tools.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder, sharedFile } from '../../../../test/support/files.ts';
import { compareVc5, convertVc5, verifyVc5, wrapVc5 } from '../public.js';

const at = scratchFolder();
const sides = { fileInfo: 'fileinfo.json', fileSizes: 'filesize.csv' };
const as = (kind, path) => ({ path, kind });

const CASES = [
  ['simple', convertVc5, ['simple.csv'], ['simple.json']],
  ['chunks', convertVc5, ['simple.csv'], [], { chunks: 3 }],
  ['curves', convertVc5, ['curves.csv'], ['curves.json']],
  ['layers', convertVc5, ['layers.csv'], ['layers.json']],
  ['complex', convertVc5, ['simple.csv', 'curves.csv', 'layers.csv'], ['merged.json']],
  ['streaming', convertVc5, ['gpmf.csv'], ['gpmf.json']],
  ['types', convertVc5, ['types.csv'], []],
  ['xmp', wrapVc5, ['note.xmp'], ['note.json'], { fileInfo: sides.fileInfo }],
  ['ale', wrapVc5, ['log.ale'], ['log.json'], { fileInfo: sides.fileInfo }],
  ['dpx', wrapVc5, [as('dpx', 'header.b64')], ['header.json'], sides],
  ['aces', wrapVc5, [as('aces', 'header.b64')], ['header.json'], sides],
  ['mxf', wrapVc5, [as('mxf', 'descriptor.b64')], ['descriptor.json'], sides],
  ['dmcvt', wrapVc5, ['set.bin'], ['set.json'], { fileInfo: sides.fileInfo }],
  ['dark-fourcc', wrapVc5, [as('dark', 'secret.b64')], ['secret.json'], { fileSizes: sides.fileSizes }],
  ['dark-uuid', wrapVc5, [as('dark', 'secret.b64')], ['secret.json'], { vendor: 'f1534392279bddbf9d43dde8701cb5be' }],
  [
    'multiclass',
    wrapVc5,
    ['simple.csv', 'note.xmp', as('dark', 'secret.b64')],
    ['simple.json', 'note.json', 'secret.json'],
    sides,
  ],
];

test.for(CASES)('%s is made byte for byte', async ([name, make, inputs, json, options = {}], context) => {
  const folder = sharedFile(context, 'reference', 'vc5', name);
  const here = (file) => (typeof file === 'string' ? join(folder, file) : { ...file, path: here(file.path) });
  const expected = readFileSync(here('expected.bin'));
  const expectFrom = async (...files) => {
    await convertVc5(files, at('again.bin'));
    expect(readFileSync(at('again.bin'))).toEqual(expected);
  };
  const settings = Object.fromEntries(
    Object.entries(options).map(([key, value]) => [key, key in sides ? here(value) : value]),
  );

  for (const form of ['bin', 'xml', 'json', 'csv']) {
    await make(inputs.map(here), at(`ours.${form}`), settings);
    await expectFrom(at(`ours.${form}`));
    expect((await compareVc5(at(`ours.${form}`), here('expected.xml'))).differences).toEqual([]);
  }
  expect(readFileSync(at('ours.bin'))).toEqual(expected);
  await expectFrom(here('expected.xml'));
  if (json.length > 0) await expectFrom(...json.map(here));
  const faults = (await verifyVc5([folder])).flatMap((verdict) => verdict.faults);
  expect(faults.map(({ message }) => message)).toEqual(
    name === 'types' ? Array(21).fill(expect.stringMatching(/not a known tag/)) : [],
  );
});

test('each invalid case is refused for its own fault', async (context) => {
  const folder = sharedFile(context, 'reference', 'vc5', 'invalid');
  const found = {};
  for (const name of readdirSync(folder).filter((file) => file.endsWith('.xml'))) {
    const [{ ok, faults }] = await verifyVc5([join(folder, name)]);
    expect(ok).toBe(false);
    found[name] = `${faults[0].line} ${faults[0].tuple}: ${faults[0].message}`;
    await expect(convertVc5([join(folder, name)], at('invalid.bin'))).rejects.toMatchObject({
      code: 'INPUT_UNREADABLE',
    });
  }
  expect(found).toEqual({
    'chunk-size.xml': '3 chunk: it holds 42 segments, but its size says 41',
    'count-on-string.xml': '7 CFHD/LAYR/LAYD: type c takes no count',
    'missing-child.xml': '5 CFHD/LAYR: it has no LAYN',
    'no-count.xml': '5 CFHD/NCOL: type S needs a count',
    'no-tag.xml': '5 CFHD: a tuple has no tag',
    'string-size.xml': '7 CFHD/LAYR/LAYD: it holds 13 bytes, but its size says 8',
    'unknown-type.xml': '5 CFHD/NCOL: there is no type "Z"',
    'value-too-large.xml': '5 CFHD/NCOL: 70000 does not fit type S',
    'wrong-child.xml': '5 CFHD/LAYN: LAYN is not allowed directly in CFHD',
    'wrong-padding.xml': '5 CFHD/NCOL: it needs 2 bytes of padding, but its padding says 1',
  });
});
