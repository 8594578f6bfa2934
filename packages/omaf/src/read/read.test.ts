import {
  boxHeader,
  concatBytes,
  joinSample,
  memorySource,
  toHex,
  visualSampleEntry,
  writeFragment,
  writeInit,
} from '@wave-mezzanine/isobmff';
import { describe, expect, test } from 'vitest';
import { sliceExtractor, writeExtractor } from '../format/extractor.js';
import { isUnescapedSei } from './coded-pictures.js';
import { openContent } from './open-content.js';
import { resolveSample } from './resolve.js';
import { cachedSource } from './storage.js';

describe('resolving', () => {
  const tile = joinSample([Uint8Array.of(0x4e, 1, 9), Uint8Array.of(2, 1, 0xaa, 0xbb)]);
  const copy = (offset: number, length: number) =>
    ({ type: 0, trackIndex: 2, sampleOffset: 0, offset, length }) as const;
  const resolved = async (...units: Uint8Array[]) =>
    (await resolveSample(joinSample(units), 4, async () => tile)).map(({ nal, tile }) => [toHex(nal), tile]);

  test('an open length is worked out, and other NAL units pass', async () => {
    expect(await resolved(Uint8Array.of(0x46, 1, 0x50), sliceExtractor(Uint8Array.of(2, 1, 0x77), 2, 14))).toEqual([
      ['460150', undefined],
      ['020177bb', 1],
    ]);
  });

  test('a length of 0 copies one NAL unit, and a stated length may copy several', async () => {
    expect(await resolved(writeExtractor([copy(0, 0)]))).toEqual([['4e0109', 1]]);
    expect(await resolved(writeExtractor([copy(0, tile.length)]))).toEqual([
      ['4e0109', 1],
      ['0201aabb', 1],
    ]);
  });

  test.each([
    [writeExtractor([copy(99, 1)]), /copies from byte 99/],
    [writeExtractor([]), /ends before/],
    [Uint8Array.of(0x62, 1, 7), /constructor of type 7/],
    [sliceExtractor(Uint8Array.of(0x62, 1), 1, 0), /another extractor/],
  ])('a bad extractor is refused', (nal, message) => expect(resolved(nal)).rejects.toThrow(message));

  test('a small extractor cannot ask for gigabytes', async () => {
    const large = new Uint8Array(2 ** 20);
    const sample = joinSample([writeExtractor(Array(4096).fill(copy(0, large.length)))]);
    await expect(resolveSample(sample, 4, async () => large)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  });

  test('an SEI with a start code inside is known', () => {
    expect(isUnescapedSei(Uint8Array.of(0x4e, 1, 5, 0, 0, 1, 0x80))).toBe(true);
    expect(isUnescapedSei(Uint8Array.of(0x4e, 1, 5, 0, 0, 3, 1, 0x80))).toBe(false);
  });
});

describe('opening', () => {
  const openSource = (source) => openContent({ open: async () => source, decodeText: () => '' }, 'file:///a');
  const sampleEntry = visualSampleEntry.make({ width: 16, height: 16, boxes: [] });
  const init = writeInit({
    brands: { major: 'iso6', compatible: [] },
    tracks: [{ id: 1, handler: 'vide', timescale: 10, sampleEntry }],
  });
  const fragment = (data: Uint8Array, syncs: number[]) =>
    writeFragment(1, [
      { trackId: 1, decodeTime: 0, samples: syncs.map((sync) => ({ data, duration: 1, isSync: sync === 1 })) },
    ]);

  test("a file's segments start at sync samples, and are not tiny", async () => {
    const content = await openSource(memorySource(concatBytes([init, fragment(Uint8Array.of(1), [1, 1, 0, 0, 1, 0])])));
    expect((await content.tracks[0]!.open()).segments).toMatchObject([
      { start: 0, duration: 0.4 },
      { start: 0.4, duration: 0.2 },
    ]);
  });

  test('an empty picture is refused', async () => {
    await expect(openSource(memorySource(concatBytes([init, fragment(new Uint8Array(), [1])])))).rejects.toThrow(
      /empty sample/,
    );
  });

  test.each(['moov', 'meta'])('a "%s" of a terabyte is refused unread', async (type) => {
    const header = boxHeader(type, 2 ** 40);
    const read = async (position: number, length: number) => header.subarray(position, position + length);
    await expect(openSource({ size: header.length + 2 ** 40, read })).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  });

  test('small reads share blocks, and may cross them', async () => {
    const bytes = Uint8Array.from({ length: 140_000 }, (_, index) => index % 251);
    let reads = 0;
    const source = cachedSource(
      bytes.length,
      (position, length) => (reads++, memorySource(bytes).read(position, length)),
    );
    for (const position of [0, 65_530, 70_000, 139_990])
      expect(await source.read(position, 10)).toEqual(bytes.subarray(position, position + 10));
    expect(reads).toBe(3);
  });
});
