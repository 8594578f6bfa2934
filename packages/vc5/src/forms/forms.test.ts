import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkClasses } from '../check/check-classes.js';
import { suiteCases } from '../suite/cases.js';
import { arrange, chunkOf } from '../tree/arrange.js';
import { blobLeaf } from '../tree/blob.js';
import { LIMITS } from '../tree/limits.js';
import { seededRandom } from '../tree/random.js';
import { textLeaf } from '../tree/tuple.js';
import { TYPES } from '../tree/types.js';
import { leafOf, valueText } from '../values/value-text.js';
import { encodeCase, parseCase } from './forms.js';

const SEED = 2073;
const binary = (chunks) => encodeCase(chunks, 'a.bin');
async function read(content, name) {
  const { items, faults } = await parseCase(Buffer.from(content), name);
  faults.refuse('broken', '');
  return arrange(items);
}
const hexOf = async (content, name) => binary(await read(content, name)).toString('hex');
const xml = (body) => `<metadata xmlns="https://www.vc5codec.org/xml/metadata">${body}</metadata>`;

const pieces = [
  '\r\n',
  '\r',
  '\n',
  '\t',
  ' ',
  '"',
  "'",
  ',',
  ';',
  '=',
  '+',
  '-',
  '@',
  '#',
  '&',
  '<',
  ']]>',
  '\ufeff',
  'ż',
  '𝄞',
  '\x85',
  '\u2028',
  '1',
  'a',
];
const text = fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((parts) => parts.join(''));
const fourcc = fc.string({ minLength: 4, maxLength: 4 });
const tag = fc.oneof(
  fourcc,
  fc.constantFrom(
    ...'CFHD GPMF DEVC STRM TICK SCAL NCOL GAMA GAMp LAYR LAYD XMPd ALEd DPXh VEND sdeg 0x61 #abc =1+2'.split(' '),
    '    ',
  ),
);
const bytesOf = (length) => fc.uint8Array({ minLength: length, maxLength: length }).map((bytes) => Buffer.from(bytes));
const counted = fc
  .tuple(tag, fc.constantFrom(...'bBsSlLjJfdFGU'), fc.integer({ min: 1, max: 3 }), fc.integer({ min: 0, max: 3 }))
  .chain(([tag, type, width, count]) => {
    const size = width * TYPES.get(type).element;
    const codes = fc.array(fourcc, { minLength: width * count, maxLength: width * count });
    const value = type === 'F' ? codes.map((list) => Buffer.from(list.join(''))) : bytesOf(size * count);
    return value.map((bytes) => ({ tag, type, size, count, bytes }));
  });
const { tuple } = fc.letrec((tie) => ({
  tuple: fc.oneof(
    { maxDepth: 4 },
    counted,
    fc.tuple(tag, fc.constantFrom(...'cux'), text).map((parts) => textLeaf(...parts)),
    fc.record({ tag, type: fc.constantFrom(...'EP0'), children: fc.array(tie('tuple'), { maxLength: 4 }) }),
  ),
}));
const anyChunks = fc.oneof(
  fc.array(fc.record({ large: fc.boolean(), children: fc.array(tuple, { maxLength: 3 }) }), {
    minLength: 1,
    maxLength: 3,
  }),
  fc.array(tuple, { minLength: 1, maxLength: 6 }).map((tuples) => [chunkOf(tuples)]),
);

describe.each(['csv', 'json', 'xml', 'bin'])('%s', (form) => {
  const name = `a.${form}`;
  const roundTrip = async (chunks) => {
    expect(await hexOf(encodeCase(chunks, name), name)).toBe(binary(chunks).toString('hex'));
  };

  test('gives back any tree', () => fc.assert(fc.asyncProperty(anyChunks, roundTrip), { seed: SEED, numRuns: 400 }));

  test('gives back the suite', async () => {
    for (const cases of suiteCases(SEED).values()) for (const chunks of Object.values(cases)) await roundTrip(chunks);
  });
});

test.each([
  ['J', '18446744073709551615 9007199254740993', 'ffffffffffffffff0020000000000001'],
  ['j', '-9223372036854775808', '8000000000000000'],
  ['f', '2.4 -0.0 inf -inf nan -nan(0x1) 3.4028235e+38', '4019999a800000007f800000ff8000007fc00000ff8000017f7fffff'],
  ['d', '0.1 5e-324 nan', '3fb999999999999a00000000000000017ff8000000000000'],
  ['F', 'ab   c d', undefined],
  ['B', '256', undefined],
  ['b', '-129', undefined],
  ['J', '1.8E+19', undefined],
  ['L', '60.000', undefined],
  ['f', '1e39', undefined],
])('type %s reads %j as %s', (type, value, hex) => {
  if (hex === undefined) return expect(() => leafOf('TEST', type, value)).toThrow(/does not fit|is not/);
  expect(leafOf('TEST', type, value).bytes.toString('hex')).toBe(hex);
  expect(valueText(leafOf('TEST', type, value))).toBe(value);
});

test.each([
  ['DPXh', 100, 50, 2],
  ['DPXh', 2048, 128, 16],
  ['VEND', 257, 1, 257],
  ['VEND', 301, 43, 7],
  ['VEND', 255, 255, 1],
])('a %s of %i bytes is %i × %i', (tag, length, size, count) => {
  expect(blobLeaf(tag, Buffer.alloc(length))).toMatchObject({ size, count });
});

test('headers are as the format lays them out', async () => {
  expect(await hexOf('tag,type,value\nLAYR\nLAYN,S,1\nLAYD,c,é', 'a.csv')).toBe(
    'bff0000a' + '4346484445000020' + '4c41595200000018' + '4c41594e5302000100010000' + '4c41594463000002c3a90000',
  );
  expect(binary([chunkOf([textLeaf('TIMS', 'c', 'a'.repeat(4 * 0x10000))])]).toString('hex', 0, 4)).toBe('9eff0004');
});

describe('CSV', () => {
  const clean =
    'tag,type,size,count,value\nGAMA\nGAMp,f,4,1,2.4\nNCOL,S,2,1,1920\nLAYR\nLAYN,S,2,1,0\nLAYD,c,5,0,Café\n';
  const padded = clean.replace(/^(GAMA|LAYR)$/gm, '$1,,,,');

  test.each([
    ['a mark, CRLF and filled rows', `\ufeff${padded},,,,\n`.replaceAll('\n', '\r\n')],
    ['semicolons and a decimal comma', padded.replaceAll(',', ';').replace('2.4', '2,4')],
    ['UTF-16 and tabs', Buffer.from(`\ufeff${padded.replaceAll(',', '\t')}`, 'utf16le')],
    ['Windows-1252, a title and a comment', Buffer.from(`Curves,,,,\n${padded}# done, "at last"`, 'latin1')],
    ['spaces after its commas', clean.replaceAll(',', ', ')],
    ['other columns, and no sizes', 'Value,Note,Tag\n,,GAMA\n2.4,x,GAMp\n1920,,NCOL\n,,LAYR\n0,,LAYN\nCafé,,LAYD'],
  ])('with %s reads as clean CSV does', async (_name, content) => {
    expect(await hexOf(content, 'a.csv')).toBe(await hexOf(clean, 'a.csv'));
  });

  test('in a code page is read with a warning, since it does not say which', async () => {
    const { faults } = await parseCase(Buffer.from(clean, 'latin1'), 'a.csv');
    expect(faults.list()).toMatchObject([{ severity: 'warning', message: expect.stringMatching(/Windows-1252/) }]);
  });

  test('that its tags can nest is written in five columns', async () => {
    expect(encodeCase(await read(clean, 'a.csv'), 'a.csv').toString()).toBe(`\ufeff${padded}`);
  });

  test("puts a device's own tuples in the device, and leaves its stream open", async () => {
    const [{ children }] = await read(
      'tag,type,value\nDEVC\nSTRM\nSCAL,s,1\nTICK,L,2\nsdeg,c,x\nACCL,s,3\nSTRM',
      'a.csv',
    );
    const tags = ({ tag, children }) => (children ? { [tag]: children.map(tags) } : tag);
    expect(children.map(tags)).toEqual([{ GPMF: [{ DEVC: [{ STRM: ['SCAL', 'ACCL'] }, 'TICK', { STRM: [] }] }] }]);
  });

  test('has no cell that a spreadsheet would run, whichever delimiter it expects', () => {
    const property = fc.property(anyChunks, (chunks) => {
      const csv = encodeCase(chunks, 'a.csv').toString();
      const cells = [...parse(csv, { bom: true }).flat(), ...csv.split(/[;\t\r\n]/)];
      expect(cells.filter((cell) => /^([\t\r]| *[=+\-@])/.test(cell) && Number.isNaN(Number(cell)))).toEqual([]);
    });
    fc.assert(property, { seed: SEED, numRuns: 300 });
  });
});

test('loose XML and JSON are filled in', async () => {
  const full = await hexOf(
    'tag,type,size,count,value\nDARK\nVENI,G,16,1,f1534392279bddbf9d43dde8701cb5be\nVENS,c,3,0," a "\nVEND,B,2,1,aGk=',
    'a.csv',
  );
  const loose = `<tuple tag="DARK"><tuple tag="VENI" type="G" value="f1534392-279b-ddbf-9d43-dde8701cb5be"/>
    <tuple tag="VENS"> a </tuple><tuple tag="VEND">\n aGk= \n</tuple></tuple>`;
  expect(await hexOf(xml(loose), 'a.xml')).toBe(full);
  expect(await hexOf('[{"tag": "RATE", "value": 18000000000000000001}]', 'a.json')).toMatch(
    /4a080001f9ccd8a1c5080001$/,
  );
});

test.each([
  ['xml', 'a\x01', /XML cannot hold LAYD: its text has the character U\+0001/],
  ['csv', 'a\0', /CSV cannot hold LAYD/],
  ['json', Buffer.of(0xe9), /JSON cannot hold LAYD: its text is not UTF-8/],
])('%s refuses text that it would change', (form, value, message) => {
  expect(() => encodeCase([chunkOf([textLeaf('LAYD', 'c', value)])], `a.${form}`)).toThrow(message);
});

describe('hostile input', () => {
  test.each([
    ['<!DOCTYPE metadata [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]>', /never fetched or expanded/],
    ['<!DOCTYPE metadata [<!ENTITY b SYSTEM "beside.txt">]>', /never fetched or expanded/],
    ['<!DOCTYPE metadata SYSTEM "beside.dtd">', /entity isn't defined/],
  ])('%s gives no entity', async (doctype, message) => {
    await expect(read(doctype + xml('<tuple tag="TIMS">&b;</tuple>'), 'a.xml')).rejects.toThrow(message);
  });

  const levels = 50_000;
  const nested = Buffer.alloc(4 + 8 * levels);
  nested.writeUInt32BE(0x9eff0000 + ((2 * levels) & 0xffff));
  for (let level = 0; level < levels; level++)
    nested.writeUInt32BE(8 * (levels - 1 - level), 4 + 8 * level + nested.write('NEST', 4 + 8 * level));

  test.each([
    ['a.bin', nested],
    ['a.xml', xml('<tuple tag="NEST">'.repeat(levels))],
    ['a.json', '[{"tag":"NEST","value":'.repeat(levels)],
    ['a.csv', `tag,value\n${'NEST\n'.repeat(100)}`],
  ])('%s is stopped at the limit of nesting', async (name, content) => {
    await expect(read(content, name)).rejects.toMatchObject({
      code: 'LIMIT_EXCEEDED',
      message: expect.stringMatching(/32 levels/),
    });
  });

  test('too many tuples, or too long a class, are refused', async () => {
    await expect(read(xml('<tuple/>'.repeat(LIMITS.tuples + 1)), 'a.xml')).rejects.toThrow(/limit of 1,000,000/);
    await expect(read(`tag,value\n${'LINR\n'.repeat(2 * LIMITS.tuples)}`, 'a.csv')).rejects.toThrow(
      /limit of 1,000,000/,
    );
    expect(() => binary([chunkOf([textLeaf('TIMS', 'c', Buffer.alloc(2 ** 24))])])).toThrow(/CFHD .* 16,777,215 bytes/);
  });

  const sample = binary(suiteCases(SEED).get('complex').all);

  test('a binary cut at any byte is called truncated', async () => {
    for (let length = 1; length < sample.length; length++)
      await expect(read(sample.subarray(0, length), 'a.bin')).rejects.toThrow(
        /a.bin, byte 0: chunk: the file is truncated/,
      );
  });

  test('a fuzzed binary is refused with a place, or is written back as it was', async () => {
    const random = seededRandom(SEED);
    const samples = [
      sample,
      binary(suiteCases(SEED).get('streaming')['one-stream']),
      binary(suiteCases(SEED).get('complex').chunks),
    ];
    const outcomes = { refused: 0, same: 0 };
    for (let run = 0; run < 5000; run++) {
      const bytes = Buffer.from(random.pick(samples));
      for (let left = 1 + random.below(4); left > 0; left--)
        bytes[random.below(bytes.length)] = random.pick([0, 255, random.below(256)]);
      const { items, faults } = await parseCase(bytes, 'a.bin');
      const isExact = faults.list().length === 0;
      if (isExact) expect(binary(items).equals(bytes)).toBe(true);
      await checkClasses(items, faults);
      expect(faults.list().every(({ offset }) => offset < bytes.length)).toBe(true);
      outcomes[isExact ? 'same' : 'refused']++;
    }
    expect(Math.min(outcomes.refused, outcomes.same)).toBeGreaterThan(500);
  });
});
