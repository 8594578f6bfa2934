import { readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../../../../test/support/files.ts';
import { readVc5, unwrapVc5, verifyVc5, wrapVc5 } from '../public.js';
import { SAMPLE_PAYLOADS } from '../suite/sample-payloads.js';
import { seededRandom } from '../tree/random.js';

const at = scratchFolder();
const random = seededRandom(1);
const saved = (name, content) => (writeFileSync(at(name), content), at(name));
const hex = (digits) => Buffer.from(digits, 'hex');
const words = (...values) => Buffer.concat(values.map((value) => hex(value.toString(16).padStart(8, '0'))));
const classesOf = async (path) => (await readVc5(path)).flatMap(({ children }) => children);
/** No size up to 255 and count up to 65,535 multiply to it. */
const PRIME = 65_537;

async function expectBack(input, payload, forms = ['bin', 'xml', 'json', 'csv']) {
  for (const form of forms) {
    await wrapVc5([input], at(`case.${form}`));
    expect(await verifyVc5([at(`case.${form}`)])).toMatchObject([{ ok: true }]);
    await unwrapVc5(at(`case.${form}`), at('back'));
    expect(readFileSync(at('back')).equals(payload)).toBe(true);
  }
}

test.each(['xmp', 'ale', 'dpx', 'mxf', 'dmcvt'])('%s is known by its bytes, and comes back whole', async (kind) => {
  const payload = SAMPLE_PAYLOADS[kind](random);
  await expectBack(saved('nameless', payload), payload);
});

test.each([0, 1, 255, 256, 257, PRIME])('%i dark bytes that end in zero come back whole', async (length) => {
  const payload = random.bytes(length).fill(0, Math.max(0, length - 3));
  await expectBack({ path: saved('secret', payload), kind: 'dark' }, payload);
});

test('text keeps its mark, its line ends and its encoding', async () => {
  const xmp = Buffer.from('\ufeff<x:xmpmeta xmlns:x="x">\r\n<![CDATA[é]]>\r</x:xmpmeta>\n  ');
  await expectBack(saved('a.xmp', xmp), xmp);
  const ale = Buffer.from('Heading\r\nCaf\xe9\r\n', 'latin1');
  await expectBack(saved('a.ale', ale), ale, ['bin']);
  await expect(wrapVc5([at('a.ale')], at('case.xml'))).rejects.toMatchObject({ code: 'DOES_NOT_FIT' });
});

test('a header that no shape fits is cut back to its own length, and other bytes are refused', async () => {
  const header = Buffer.concat([Buffer.from('SDPX'), words(PRIME)], PRIME);
  await expectBack(saved('a.dpx', Buffer.concat([header, random.bytes(9)])), header, ['bin']);
  const path = saved('a.b64', random.bytes(PRIME).toString('base64'));
  await expect(wrapVc5([{ path, kind: 'dpx' }], at('case.bin'))).rejects.toMatchObject({ code: 'DOES_NOT_FIT' });
});

test("an open MXF header gives way to the footer's descriptor", async () => {
  const partition = (kind) => hex(`060e2b34020501010d01020101${kind}0000`);
  const [stale, final] = [1, 2].map(() => SAMPLE_PAYLOADS.mxf(random));
  await expectBack(
    saved('a.mxf', Buffer.concat([Buffer.from('run-in'), partition('0201'), stale, partition('0404'), final])),
    final,
    ['bin'],
  );
});

test('the path and times are included only when asked for', async () => {
  const path = saved('é b.xmp', '<a/>');
  utimesSync(path, 0, 86_400);
  await wrapVc5([path], at('case.xml'));
  expect((await classesOf(at('case.xml')))[0].children).toMatchObject([{ tag: 'XMPd' }]);
  await wrapVc5([path], at('case.xml'), { pathAndTimes: true });
  const values = Object.fromEntries(
    (await classesOf(at('case.xml')))[0].children.map(({ tag, value }) => [tag, value]),
  );
  expect(values).toMatchObject({ PATH: pathToFileURL(path).href, FMDT: '1970-01-02T00:00:00.000Z' });
});

test('several files make one chunk, from which unwrap must be told what to take', async () => {
  const dark = (name) => ({ path: saved(name, name), kind: 'dark' });
  const file = await wrapVc5(
    [saved('a.csv', 'tag,value\nNCOL,1'), saved('a.xmp', '<a/>'), dark('one'), dark('two')],
    at('case.bin'),
  );
  expect(file).toMatchObject({ chunks: 1, classes: ['CFHD', 'XMPD', 'DARK'] });
  await expect(unwrapVc5(file.path, at('back'))).rejects.toThrow(/3 payloads: xmp, dark, dark/);
  await unwrapVc5(file.path, at('back'), { kind: 'dark', index: 2 });
  expect(readFileSync(at('back'), 'utf8')).toBe('two');
});

test.each([
  ['a.dat', 'anything', {}, /no known kind/],
  ['a.dpx', 'SDPX\0\0\x08\0', {}, /cut or damaged/],
  ['a.exr', hex('762f310102000000610062000a000000'), {}, /header is not whole/],
  ['a.klv', hex('060e2b340253010105310201000000000301'), {}, /not exactly one KLV/],
  ['a.b64', 'not base64!', {}, /not base64/],
  ['a.b64', 'aGk=', { fileSizes: saved('sizes.csv', 'filename,size\na,3') }, /2 bytes, and the list of sizes says 3/],
  ['a.xmp', '<a/>', { fileInfo: saved('info.json', '{"b": {}}') }, /does not list "a"/],
])('%s holding %j is refused', async (name, content, options, message) => {
  await expect(wrapVc5([saved(name, content)], at('case.bin'), options)).rejects.toThrow(message);
});

describe("a camera's GPMF", () => {
  function klv(tag, type, size, value) {
    const bytes = Buffer.from(value, 'latin1');
    const header = Buffer.from(`${tag}${type}\0\0\0`);
    header.writeUIntBE((size << 16) + bytes.length / size, 5, 3);
    return Buffer.concat([header, bytes], 8 + 4 * Math.ceil(bytes.length / 4));
  }
  const nest = (tag, ...children) => klv(tag, '\0', 4, Buffer.concat(children));
  const stream = nest(
    'STRM',
    klv('SIUN', 'c', 4, 'm/s\xb2'),
    klv('UNIT', 'c', 3, 'degm\0\0'),
    klv('GPSU', 'U', 16, '240301100000.000'),
    klv('ACCL', 's', 6, hex('0001fffe0003')),
    klv('FACE', '?', 3, hex('010203040506')),
  );
  const samples = [1, 2, 3].map((id) =>
    nest('DEVC', klv('DVID', 'L', 4, words(id)), klv('DVNM', 'c', 1, 'Cam\0'), stream),
  );
  const box = (type, ...parts) => Buffer.concat([words(8 + Buffer.concat(parts).length), Buffer.from(type), ...parts]);
  const track = (format, ...tables) =>
    box('trak', box('mdia', box('minf', box('stbl', box('stsd', words(0, 1), box(format)), ...tables))));
  const { length } = samples[0];
  // Two samples in the first chunk, a gap, and one in the second.
  const tables = [
    box('stsz', words(0, 0, 3, length, length, length)),
    box('stsc', words(0, 2, 1, 2, 1, 2, 1, 1)),
    box('co64', words(0, 2, 0, 16, 0, 16 + 2 * length + 5)),
  ];
  const data = [box('ftyp'), box('mdat', samples[0], samples[1], Buffer.from('video'), samples[2])];
  const mp4 = Buffer.concat([...data, box('moov', track('avc1'), track('gpmd', ...tables))]);

  test.each([
    ['a.mp4', mp4],
    ['a.raw', Buffer.concat(samples)],
  ])('in %s becomes streaming tuples', async (name, content) => {
    await wrapVc5([saved(name, content)], at('case.xml'));
    const [{ children: devices }] = await classesOf(at('case.xml'));
    expect(devices.map(({ children }) => children[0].value)).toEqual(['1', '2', '3']);
    expect(devices[2].children[1]).toEqual({ tag: 'DVNM', type: 'u', size: 3, value: 'Cam' });
    expect(devices[2].children[2].children).toEqual([
      { tag: 'SIUN', type: 'u', size: 5, value: 'm/s²' },
      { tag: 'UNIT', type: 'u', size: 5, value: 'deg,m' },
      { tag: 'GPSU', type: 'u', size: 16, value: '240301100000.000' },
      { tag: 'ACCL', type: 's', size: 6, count: 1, value: '1 -2 3' },
      { tag: 'FACE', type: 'B', size: 3, count: 2, value: '1 2 3 4 5 6' },
    ]);
  });

  test('that is too long for one class is shared among several', async () => {
    const device = klv('DEVC', '\0', 200, nest('STRM', klv('ACCL', 's', 4, Buffer.alloc(200_000 - 16))));
    const { path, tuples } = await wrapVc5([saved('long.raw', Buffer.concat(Array(90).fill(device)))], at('case.bin'));
    expect(tuples).toBe(2 + 3 * 90);
    expect(await verifyVc5([path])).toMatchObject([{ ok: true }]);
  });

  test.each([
    [mp4.subarray(0, -4), /index is not whole/],
    [Buffer.concat([...data, box('moov', track('gpmd', tables[0]))]), /index is not whole/],
    [Buffer.concat([...data, box('moov', track('avc1'))]), /no GPMF track/],
    [samples[0].subarray(0, -4), /ends inside DEVC/],
  ])('is refused where it is cut or absent (%#)', async (content, message) => {
    await expect(wrapVc5([saved('a.mp4', content)], at('case.bin'))).rejects.toThrow(message);
  });
});
