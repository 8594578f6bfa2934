import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../../../../test/support/files.ts';
import { compareVc5, convertVc5, readVc5, verifyVc5, writeVc5Suite } from '../public.js';
import { LIMITS } from '../tree/limits.js';

const at = scratchFolder();
const saved = (name, content) => (writeFileSync(at(name), content), at(name));
const csv = (name, ...rows) => saved(name, ['tag,type,size,count,value', ...rows].join('\n'));
const xml = (...lines) =>
  saved('a.xml', ['<metadata xmlns="https://www.vc5codec.org/xml/metadata">', ...lines, '</metadata>'].join('\r\n'));
const tagsOf = async (path) =>
  (await readVc5(path)).map(({ children }) => children[0].children.map(({ tag }) => tag).join(' '));
const five = csv('five.csv', 'NCOL,S,,,1', 'NROW,S,,,2', 'CMIN,L,,,3', 'CMAX,L,,,4', 'FRMN,L,,,5');

describe('convert', () => {
  test('shares tuples among chunks, of which there may be fewer than asked', async () => {
    await convertVc5([five], at('out.bin'), { chunks: 4 });
    expect(await tagsOf(at('out.bin'))).toEqual(['NCOL NROW', 'CMIN CMAX', 'FRMN']);
  });

  test('joins lists in one class, and keeps the chunks of files that have them', async () => {
    await convertVc5([five, csv('curve.csv', 'LINR')], at('joined.xml'));
    await convertVc5([at('joined.xml'), at('curve.csv')], at('out.json'));
    expect(await tagsOf(at('out.json'))).toEqual(['NCOL NROW CMIN CMAX FRMN LINR', 'LINR']);
  });

  test('shuffles and draws by its seed', async () => {
    const run = async (options) => (await convertVc5([five], at('out.csv'), options), (await tagsOf(at('out.csv')))[0]);
    const shuffled = await run({ shuffle: true, seed: 1 });
    expect(shuffled.split(' ').sort()).toEqual(['CMAX', 'CMIN', 'FRMN', 'NCOL', 'NROW']);
    expect(await run({ shuffle: true, seed: 1 })).toBe(shuffled);
    expect(await run({ shuffle: true, seed: 2 })).not.toBe(shuffled);
    const drawn = (await run({ draw: 60 })).split(' ');
    expect([drawn.length, new Set(drawn).size]).toEqual([60, 5]);
  });

  test('splits into files whose names are safe and distinct', async () => {
    const files = await convertVc5(
      [csv('odd.csv', 'NCOL,S,,,1', 'NCOL,S,,,2', '../a,S,,,3')],
      at('split', 'a-%s.json'),
      { split: true },
    );
    expect(files.map(({ path }) => basename(path))).toEqual(['a-NCOL.json', 'a-NCOL-2.json', 'a-___a.json']);
    expect((await readVc5(files[1].path))[0].children[0].children).toMatchObject([{ value: '2' }]);
  });

  test('writes a case that breaks the rules only when told to', async () => {
    const input = csv('bad.csv', 'GAMA');
    await expect(convertVc5([input], at('bad.bin'))).rejects.toThrow(/bad.csv:2: CFHD\/GAMA: it has no GAMp/);
    expect(existsSync(at('bad.bin'))).toBe(false);
    const notices = [];
    await convertVc5([input], at('bad.bin'), { unchecked: true, onNotice: ({ code }) => notices.push(code) });
    expect(notices).toEqual(['VC5_IRREGULAR']);
    expect(await verifyVc5([at('bad.bin')])).toMatchObject([
      { ok: false, faults: [{ offset: 12, tuple: 'CFHD/GAMA' }] },
    ]);
  });

  test('refuses to replace an input, an unknown form, and a file past the limit', async () => {
    await expect(convertVc5([five], five)).rejects.toMatchObject({ code: 'OUTPUT_IS_INPUT' });
    await expect(convertVc5([five], at('out.txt'))).rejects.toMatchObject({ code: 'INVALID_OPTION' });
    truncateSync(saved('huge.bin', ''), LIMITS.fileBytes + 1);
    await expect(convertVc5([at('huge.bin')], at('out.xml'))).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  });
});

describe('verify', () => {
  const leaf = (attributes) => () => xml('<!-- <tuple> 𝄞 -->', `<tuple ${attributes}/>`);
  test.each([
    [leaf('tag="CMAX" type="L" size="6" count="1" value="1"'), 3, /no multiple of the 4 bytes/],
    [leaf('tag="CMAX" type="L" size="4" count="2" value="1"'), 3, /holds 4 bytes, but its size and count say 4 × 2/],
    [leaf('tag="CMAX" type="L" value="1"'), 3, /no size/],
    [leaf('tag="CMAX" type="L" size="4" count="1" value="-1"'), 3, /-1 does not fit type L/],
    [leaf('tag="CMAX" type="f" size="4" count="1" value="1"'), 3, /should be L/],
    [leaf('tag="LINR" type="P" size="4"'), 3, /holds 0 bytes, but its size says 4/],
    [leaf('tag="LINR" type="P" size="0" colour="red"'), 3, /attribute "colour"/],
    [leaf('tag="CFAP" type="c" size="2" value="é"'), 3, /ASCII/],
    [leaf('tag="PFMT" type="B" size="3" count="1" value="Ugo!"'), 3, /not base64/],
    [leaf('tag="PFMT" type="B" size="2" count="1" value="Ugo="'), 3, /not 16 bytes/],
    [() => xml('<tuple tag="LINR" type="P" size="0">', '<value/></tuple>'), 3, /<value> is not allowed/],
    [() => xml('<tuple tag="LINR">', '</chunk>'), 3, /cannot be read/],
    [() => csv('a.csv', 'XMPD', 'XMPd,x,,,<a>'), 3, /not well-formed/],
    [() => csv('a.csv', 'ALEM', 'ALEd,c,,,a', 'FCDT,c,,,2023-02-30T10:00:00Z'), 4, /ISO 8601/],
    [() => csv('a.csv', 'TIMS,c,,,a,b'), 2, /"b" is in no column/],
    [() => csv('a.csv', 'NCOL,S'), 2, /no value/],
    [() => saved('a.json', '[\n{"tag": "LINR"},\n{"tag": "NCOL", "value": "1.5"}]'), 3, /not a whole number/],
    [() => saved('a.json', '[\n{"tag": "LINR"}\n{"tag": "PQEC"}]'), 3, /comma expected/],
  ])('finds fault %#', async (make, line, message) => {
    expect(await verifyVc5([make()])).toMatchObject([
      { ok: false, faults: [{ severity: 'error', line, message: expect.stringMatching(message) }] },
    ]);
  });

  test("only warns of a camera's own tag, and checks the files after one that fails", async () => {
    const verdicts = await verifyVc5([at('absent.xml'), csv('a.csv', 'DEVC', 'STRM', 'FACE,B,,,1', 'FACE,B,,,2')]);
    expect(verdicts).toMatchObject([{ ok: false }, { ok: true, faults: [{ severity: 'warning', line: 4 }] }]);
  });
});

describe('compare', () => {
  const differences = async (a, b, options) =>
    (await compareVc5(csv('a.csv', ...a), csv('b.csv', ...b), options)).differences.map(
      ({ tuple, message }) => `${tuple}: ${message}`,
    );

  test.each([
    [['GAMA', 'GAMp,f,4,1,2.500'], ['GAMA', 'GAMp,,,,25e-1'], []],
    [
      ['RATE,J,,,1 9007199254740993'],
      ['RATE,J,,,1 9007199254740992'],
      ['CFHD/RATE: element 2 is 9007199254740993 in the first, and 9007199254740992 in the second'],
    ],
    [['TIMS,c,,,a'], ['TIMS,c,,,ab'], ['CFHD/TIMS: the value is "a" in the first, and "ab" in the second']],
    [['RATE,J,,,1'], ['RATE,L,,,1'], ['CFHD/RATE: the type is J in the first, and L in the second']],
    [
      ['NCOL,S,2,2,1 2'],
      ['NCOL,S,4,1,1 2'],
      ['CFHD/NCOL: the size and count are 2 × 2 in the first, and 4 × 1 in the second'],
    ],
    [
      ['LINR', 'LINR'],
      ['LINR', 'PQEC'],
      ['CFHD/LINR[2]: it is only in the first', 'CFHD/PQEC: it is only in the second'],
    ],
    [['LINR', 'PQEC'], ['PQEC', 'LINR'], ['CFHD: its tuples are in another order']],
  ])('%j and %j', async (a, b, expected) => expect(await differences(a, b)).toEqual(expected));

  test('can keep to what a decoder keeps', async () => {
    const repeated = ['0x4010', 'CFHD', 'NCOL,S,,,1', 'LINR', '0x4010', 'CFHD', 'NCOL,S,,,2'];
    expect(await differences(repeated, ['LINR', 'NCOL,S,,,2'])).not.toEqual([]);
    expect(await differences(repeated, ['LINR', 'NCOL,S,,,2'], { effective: true })).toEqual([]);
    expect(await differences(repeated, ['LINR', 'NCOL,S,,,1'], { effective: true })).toHaveLength(1);
    expect(await differences(['LAYR', 'LAYR'], ['LAYR'], { effective: true })).toHaveLength(1);
  });

  test('pairs the files of folders by name, across forms', async () => {
    await convertVc5([five], at('left', 'below', 'a.xml'));
    await convertVc5([five], at('right', 'below', 'a.bin'));
    expect(await compareVc5(at('left'), at('right'))).toMatchObject({ same: true, pairs: 1 });
    await convertVc5([five], at('right', 'b.bin'));
    expect(await compareVc5(at('left'), at('right'))).toMatchObject({
      same: false,
      differences: [{ second: at('right', 'b.bin') }],
    });
    mkdirSync(at('empty'));
    await expect(compareVc5(at('empty'), at('empty'))).rejects.toThrow(/holds no/);
  });
});

test('the suite is faultless, the same in both forms, and set by its seed', async () => {
  const { files, hashes } = await writeVc5Suite(at('suite'), { seed: 7 });
  expect(readdirSync(at('suite')).sort().join(' ')).toBe(
    'SHA256SUMS aces ale complex dark dmcvt dpx multiclass mxf nested simple streaming xmp',
  );
  const verdicts = await verifyVc5([at('suite')]);
  expect([verdicts.length, verdicts.flatMap(({ faults }) => faults)]).toEqual([files.length, []]);
  const list = readFileSync(hashes, 'utf8');
  const listed = list
    .trim()
    .split('\n')
    .map((line) => line.split('  '));
  expect(listed).toHaveLength(files.length);
  for (const [hash, name] of listed)
    expect(
      createHash('sha256')
        .update(readFileSync(at('suite', name)))
        .digest('hex'),
    ).toBe(hash);

  const again = await writeVc5Suite(at('again'), { seed: 7 });
  expect(readFileSync(again.hashes, 'utf8')).toBe(list);
  for (const { path } of files) if (path.endsWith('.xml')) rmSync(path);
  expect(await compareVc5(at('suite'), at('again'))).toMatchObject({ same: true, pairs: files.length });
  expect(readFileSync((await writeVc5Suite(at('again'), { seed: 8 })).hashes, 'utf8')).not.toBe(list);
});
