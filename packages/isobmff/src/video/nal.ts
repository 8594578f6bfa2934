import { BitReader } from '../bits/bit-reader.js';
import { BitWriter } from '../bits/bit-writer.js';
import { concatBytes } from '../bits/bytes.js';
import { Fields, readFields, type Syntax } from '../bits/fields.js';
import { damaged, FORMAT_LIMITS, withinLimit } from '../errors.js';

export type VideoCodec = 'avc' | 'hevc';
export type NalKind = 'slice' | 'vps' | 'sps' | 'pps' | 'sei' | 'delimiter' | 'other';

export const NAL_TYPES = {
  avc: { idr: 5, sei: 6, sps: 7, pps: 8, delimiter: 9 },
  hevc: { vps: 32, sps: 33, pps: 34, delimiter: 35, sei: 39, suffixSei: 40 },
} as const;
export const NAL_HEADER_SIZE = { avc: 1, hevc: 2 } as const;

const KINDS: Readonly<Record<VideoCodec, Readonly<Record<number, NalKind>>>> = {
  avc: { 1: 'slice', 5: 'slice', 6: 'sei', 7: 'sps', 8: 'pps', 9: 'delimiter' },
  hevc: { 32: 'vps', 33: 'sps', 34: 'pps', 35: 'delimiter', 39: 'sei', 40: 'sei' },
};

export function nalType(codec: VideoCodec, nal: Uint8Array): number {
  if (nal.length < NAL_HEADER_SIZE[codec]) throw damaged('A NAL unit is shorter than its header.');
  return codec === 'avc' ? nal[0]! & 0x1f : (nal[0]! >> 1) & 0x3f;
}

export function nalKind(codec: VideoCodec, nal: Uint8Array): NalKind {
  const type = nalType(codec, nal);
  return codec === 'hevc' && type < 32 ? 'slice' : (KINDS[codec][type] ?? 'other');
}

export function isParameterSet(codec: VideoCodec, nal: Uint8Array): boolean {
  return ['vps', 'sps', 'pps'].includes(nalKind(codec, nal));
}

/** Whether this is a slice of a picture at which decoding can start. */
export function isRandomAccess(codec: VideoCodec, nal: Uint8Array): boolean {
  const type = nalType(codec, nal);
  return codec === 'avc' ? type === NAL_TYPES.avc.idr : type >= 16 && type <= 23;
}

/** Takes out the 3 that emulation prevention puts after two zeros. */
export function unescapeNal(nal: Uint8Array): Uint8Array {
  const raw = new Uint8Array(nal.length);
  let [length, zeros] = [0, 0];
  for (const byte of nal) {
    if (zeros < 2 || byte !== 3) raw[length++] = byte;
    zeros = byte === 0 ? zeros + 1 : 0;
  }
  return raw.subarray(0, length);
}

/** Adds emulation prevention, so that no start code appears. */
export function escapeNal(raw: Uint8Array): Uint8Array {
  const nal = new Uint8Array(Math.ceil(1.5 * raw.length) + 1);
  let [length, zeros] = [0, 0];
  for (const byte of raw) {
    if (zeros === 2 && byte <= 3) [nal[length++], zeros] = [3, 0];
    nal[length++] = byte;
    zeros = byte === 0 ? zeros + 1 : 0;
  }
  if (zeros === 2) nal[length++] = 3;
  return nal.slice(0, length);
}

/** How many bytes of a NAL unit hold the first `rawLength` bytes that `unescapeNal` gives. */
export function escapedLength(nal: Uint8Array, rawLength: number): number {
  let at = 0;
  for (let left = rawLength, zeros = 0; left > 0; at++) {
    if (zeros < 2 || nal[at] !== 3) left--;
    zeros = nal[at] === 0 ? zeros + 1 : 0;
  }
  return at;
}

/** The NAL units of an MP4 sample, which share its memory. */
export function splitSample(sample: Uint8Array, lengthSize: number = 4): Uint8Array[] {
  const [reader, units] = [new BitReader(sample, 'sample'), [] as Uint8Array[]];
  while (reader.bitsLeft > 0)
    withinLimit(
      units.push(reader.bytes(reader.uint(8 * lengthSize))),
      FORMAT_LIMITS.maxBoxesInBox,
      'or more NAL units in a sample',
    );
  return units;
}

export function joinSample(units: readonly Uint8Array[], lengthSize: number = 4): Uint8Array {
  const lengthOf = ({ length }: Uint8Array): Uint8Array =>
    new BitWriter('sample').uint(length, 8 * lengthSize).finish();
  return concatBytes(units.flatMap((unit: Uint8Array): Uint8Array[] => [lengthOf(unit), unit]));
}

/** The NAL units of a raw stream, which has a start code before each. */
export function splitAnnexB(stream: Uint8Array): Uint8Array[] {
  const starts: number[] = [];
  for (let at = stream.indexOf(1, 2); at >= 0; at = stream.indexOf(1, at + 1))
    if (stream[at - 1] === 0 && stream[at - 2] === 0) starts.push(at + 1);
  return starts.flatMap((start: number, index: number): Uint8Array[] => {
    const padded = stream.subarray(start, (starts[index + 1] ?? stream.length + 3) - 3);
    const length = padded.findLastIndex(Boolean) + 1;
    return length > 0 ? [padded.subarray(0, length)] : [];
  });
}

export function joinAnnexB(units: readonly Uint8Array[]): Uint8Array {
  return concatBytes(units.flatMap((unit: Uint8Array): Uint8Array[] => [Uint8Array.of(0, 0, 0, 1), unit]));
}

/** What every parameter set has besides its own fields. */
export interface NalFrame {
  readonly header: Uint8Array;
  /** The bits after the last field that is known here. */
  readonly tail: readonly boolean[];
}

export interface NalDefinition<Value> {
  read(nal: Uint8Array): Value;
  /** What was read is written back bit for bit, but for the members that have been changed. */
  write(value: Value): Uint8Array;
}

export function defineNal<Value extends NalFrame>(
  codec: VideoCodec,
  name: string,
  syntax: Syntax<Value>,
): NalDefinition<Value> {
  const whole = (fields: Fields<Value>): void => {
    const frame = fields as unknown as Fields<NalFrame>;
    frame.bytes('header', NAL_HEADER_SIZE[codec]);
    syntax(fields);
    frame.verbatim('tail', (reader: BitReader): void => reader.skip(reader.bitsBeforeStop()));
  };
  return {
    read: (nal: Uint8Array): Value => readFields(whole, unescapeNal(nal), name),
    write(value: Value): Uint8Array {
      const writer = new BitWriter(name);
      whole(new Fields(writer, value));
      return escapeNal(writer.stop().finish());
    },
  };
}
