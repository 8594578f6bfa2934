import { BitReader } from '../bits/bit-reader.js';
import { toHex } from '../bits/bytes.js';
import { type Box, boxesIn } from '../boxes/box.js';
import { type ElementaryStream, esds } from '../boxes/esds.js';
import { tenc, type TrackEncryption } from '../boxes/protection-boxes.js';
import { audioSampleEntry, frma, schm, visualSampleEntry } from '../boxes/sample-entries.js';
import { avcC, type AvcRecord, hvcC, type HevcRecord, type NalArray } from '../video/configuration-records.js';
import type { VideoCodec } from '../video/nal.js';

export interface Protection extends TrackEncryption {
  /** `cenc`, `cbcs` or another. */
  readonly scheme: string;
}

export interface VideoConfiguration {
  readonly codec: VideoCodec;
  /** How many bytes give each NAL unit's length in a sample. */
  readonly lengthSize: number;
  /** The parameter sets, and any SEI, that the header holds. */
  readonly nalUnits: readonly Uint8Array[];
}

/** What a sample entry says. */
export interface SampleDescription {
  /** Its type, or the type that it had before it was protected or restricted. */
  readonly format: string;
  /** For an MPD's `codecs`, as RFC 6381 has it for `format`. */
  readonly codecs: string;
  readonly video: VideoConfiguration | undefined;
  readonly protection: Protection | undefined;
  /** The boxes inside it. */
  readonly boxes: readonly Box[];
}

const hex = (...bytes: number[]): string => toHex(Uint8Array.from(bytes)).toUpperCase();

export function avcCodecs(format: string, { profile, constraints, level }: AvcRecord): string {
  return `${format}.${hex(profile, constraints, level)}`;
}

export function hevcCodecs(format: string, { general }: HevcRecord): string {
  const { profileSpace, highTier, profile, compatibility, constraints, level } = general;
  const reversed = parseInt([...compatibility.toString(2).padStart(32, '0')].reverse().join(''), 2);
  const stated = constraints.subarray(0, constraints.findLastIndex(Boolean) + 1);
  return [
    format,
    `${['', 'A', 'B', 'C'][profileSpace]}${profile}`,
    reversed.toString(16).toUpperCase(),
    `${highTier ? 'H' : 'L'}${level}`,
    ...Array.from(stated, (byte: number): string => hex(byte)),
  ].join('.');
}

const MPEG4_AUDIO = 0x40;

function audioCodecs(format: string, { objectType, config }: ElementaryStream): string {
  if (objectType !== MPEG4_AUDIO || !config) return `${format}.${hex(objectType)}`;
  const reader = new BitReader(config, 'audio configuration');
  const type = reader.uint(5);
  return `${format}.40.${type === 31 ? 32 + reader.uint(6) : type}`;
}

function codingOf(format: string, boxes: readonly Box[]): Pick<SampleDescription, 'codecs' | 'video'> {
  const [avc, hevc, audio] = [avcC.find(boxes), hvcC.find(boxes), esds.find(boxes)];
  if (avc) {
    const nalUnits = [...avc.sequenceSets, ...avc.pictureSets];
    return { codecs: avcCodecs(format, avc), video: { codec: 'avc', lengthSize: avc.lengthSizeMinus1 + 1, nalUnits } };
  }
  if (hevc) {
    const nalUnits = hevc.arrays.flatMap(({ units }: NalArray): readonly Uint8Array[] => units);
    return {
      codecs: hevcCodecs(format, hevc),
      video: { codec: 'hevc', lengthSize: hevc.lengthSizeMinus1 + 1, nalUnits },
    };
  }
  return { codecs: audio ? audioCodecs(format, audio) : format, video: undefined };
}

/** `handler` is the track's, which decides the entry's layout. */
export function describeSampleEntry(entry: Box, handler: string): SampleDescription {
  const layout = handler === 'vide' ? visualSampleEntry : handler === 'soun' ? audioSampleEntry : undefined;
  const boxes = layout?.read(entry).boxes ?? [];
  const scheme = boxesIn(boxes, 'sinf');
  const format = (frma.find(boxesIn(boxes, 'rinf')) ?? frma.find(scheme))?.format ?? entry.type;
  const protection =
    scheme.length > 0 ? { ...tenc.get(boxesIn(scheme, 'schi')), scheme: schm.get(scheme).scheme } : undefined;
  return { format, ...codingOf(format, boxes), protection, boxes };
}
