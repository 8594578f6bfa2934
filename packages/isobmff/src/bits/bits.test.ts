import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  BitReader,
  BitWriter,
  escapedLength,
  escapeNal,
  fromHex,
  readSei,
  splitAnnexB,
  toHex,
  unescapeNal,
  writeSei,
} from '../index.js';

const seeded = { seed: 15 };

describe('bits', () => {
  it("writes the standard's Exp-Golomb codes", () => {
    // 1 010 011 00100, then 1 and -1 as 010 011.
    expect(toHex(new BitWriter().ue(0).ue(1).ue(2).ue(3).se(1).se(-1).finish())).toBe('a644c0');
  });

  it('reads back what it wrote, at any alignment', () => {
    fc.assert(
      fc.property(fc.nat(7), fc.maxSafeNat(), fc.maxSafeInteger(), fc.integer(), (lead, wide, signed, small) => {
        const reader = new BitReader(
          new BitWriter().uint(0, lead).uint(wide, 64).int(signed, 64).int(small, 32).se(small).finish(),
        );
        reader.skip(lead);
        expect([reader.uint(64), reader.int(64), reader.int(32), reader.se()]).toEqual([wide, signed, small, small]);
      }),
      seeded,
    );
  });

  it.each([256, -1, 1.5, NaN])('refuses to cut %s to a byte', (value) => {
    expect(() => new BitWriter().uint(value, 8)).toThrow('cannot hold');
  });
});

describe('NAL units', () => {
  it('prevents start codes, and undoes that', () => {
    expect(toHex(escapeNal(fromHex('00 00 01 00 00 00 00 03 00 00 04')))).toBe('0000030100000300000303000004');
    fc.assert(
      fc.property(fc.uint8Array({ max: 4, maxLength: 40 }), (some) => {
        const raw = Uint8Array.of(...some, 0x80);
        const nal = escapeNal(raw);
        expect(`,${nal.join()},`).not.toMatch(/,0,0,[012],/);
        expect(unescapeNal(nal)).toEqual(raw);
        expect(escapedLength(nal, raw.length)).toBe(nal.length);
      }),
      seeded,
    );
  });

  it('splits at start codes of both lengths', () => {
    expect(splitAnnexB(fromHex('00000001 6701 000001 68 00000001 6502 00')).map(toHex)).toEqual(['6701', '68', '6502']);
  });

  it('writes SEI types and sizes of 255 and more as sums', () => {
    const messages = [
      { type: 255, payload: new Uint8Array(300).fill(7) },
      { type: 128, payload: Uint8Array.of(0, 0, 1) },
    ];
    const nal = writeSei('hevc', messages);
    expect(toHex(nal.subarray(0, 6))).toBe('4e01ff00ff2d');
    expect(readSei('hevc', nal)).toEqual(messages);
  });
});
