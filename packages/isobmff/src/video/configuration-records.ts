import type { Fields } from '../bits/fields.js';
import { defineBox } from '../boxes/box.js';
import { required } from '../errors.js';
import { avcSps, HIGH_PROFILES } from './avc-parameter-sets.js';
import { type HevcProfile, hevcProfile } from './hevc-parts.js';
import { hevcSps } from './hevc-sps.js';
import { type NalKind, nalKind, nalType, type VideoCodec } from './nal.js';

export interface AvcRecord {
  readonly profile: number;
  readonly constraints: number;
  readonly level: number;
  readonly lengthSizeMinus1: number;
  readonly sequenceSets: readonly Uint8Array[];
  readonly pictureSets: readonly Uint8Array[];
  /** The chroma format and the depths of the High profiles, which some writers leave out. */
  readonly extension: Uint8Array;
}

export interface NalArray {
  /** Whether no more units of this type come in the samples. */
  readonly complete: boolean;
  readonly type: number;
  readonly units: readonly Uint8Array[];
}

export interface HevcRecord {
  readonly general: HevcProfile;
  readonly minSegmentation?: number;
  readonly parallelism?: number;
  readonly chromaFormat: number;
  readonly lumaDepthMinus8: number;
  readonly chromaDepthMinus8: number;
  readonly averageRate?: number;
  readonly constantRate?: number;
  readonly temporalLayers: number;
  readonly temporalNesting: boolean;
  readonly lengthSizeMinus1: number;
  readonly arrays: readonly NalArray[];
}

const unit = (f: Fields<{ item: Uint8Array }>): unknown => f.bytes('item', f.count('item', 16));
const ones = (f: Pick<Fields<object>, 'reserved'>, bits: number): void => f.reserved(bits, 2 ** bits - 1);

export const avcC = defineBox('avcC', (f: Fields<AvcRecord>): void => {
  f.reserved(8, 1);
  for (const key of ['profile', 'constraints', 'level'] as const) f.uint(key, 8);
  ones(f, 6);
  f.uint('lengthSizeMinus1', 2);
  ones(f, 3);
  f.values('sequenceSets', f.count('sequenceSets', 5), unit);
  f.values('pictureSets', f.count('pictureSets', 8), unit);
  f.bytes('extension');
});

const PADDED_FIELDS = [
  ['minSegmentation', 4, 12],
  ['parallelism', 6, 2],
  ['chromaFormat', 6, 2],
  ['lumaDepthMinus8', 5, 3],
  ['chromaDepthMinus8', 5, 3],
] as const;

export const hvcC = defineBox('hvcC', (f: Fields<HevcRecord>): void => {
  f.reserved(8, 1);
  f.group('general', hevcProfile);
  for (const [key, padding, bits] of PADDED_FIELDS) {
    ones(f, padding);
    f.uint(key, bits);
  }
  f.uint('averageRate', 16);
  f.uint('constantRate', 2);
  f.uint('temporalLayers', 3);
  f.flag('temporalNesting');
  f.uint('lengthSizeMinus1', 2);
  f.list('arrays', f.count('arrays', 8), (array: Fields<NalArray>): void => {
    array.flag('complete');
    array.reserved(1);
    array.uint('type', 6);
    array.values('units', array.count('units', 16), unit);
  });
});

export function unitsOfKind(codec: VideoCodec, units: readonly Uint8Array[], kind: NalKind): Uint8Array[] {
  return units.filter((nal: Uint8Array): boolean => nalKind(codec, nal) === kind);
}

/** The record for these parameter sets, and samples whose lengths take four bytes. */
export function avcRecordOf(units: readonly Uint8Array[]): AvcRecord {
  const [sequenceSets, pictureSets] = [unitsOfKind('avc', units, 'sps'), unitsOfKind('avc', units, 'pps')];
  const sps = avcSps.read(required(sequenceSets[0], 'sequence parameter set'));
  const { profile, constraints, level, chromaFormat = 1, lumaDepthMinus8 = 0, chromaDepthMinus8 = 0 } = sps;
  const extension = Uint8Array.from(
    HIGH_PROFILES.includes(profile) ? [0xfc | chromaFormat, 0xf8 | lumaDepthMinus8, 0xf8 | chromaDepthMinus8, 0] : [],
  );
  return { profile, constraints, level, lengthSizeMinus1: 3, sequenceSets, pictureSets, extension };
}

/** As `avcRecordOf`, and the units may include SEI. `complete` says that the samples hold no parameter sets. */
export function hevcRecordOf(units: readonly Uint8Array[], complete: boolean = true): HevcRecord {
  const sps = hevcSps.read(required(unitsOfKind('hevc', units, 'sps')[0], 'sequence parameter set'));
  const { general, chromaFormat, lumaDepthMinus8, chromaDepthMinus8, temporalNesting } = sps;
  const arrays = (['vps', 'sps', 'pps', 'sei'] as const).flatMap((kind: NalKind): NalArray[] => {
    const found = unitsOfKind('hevc', units, kind);
    return found[0] ? [{ complete: complete && kind !== 'sei', type: nalType('hevc', found[0]), units: found }] : [];
  });
  const temporalLayers = sps.subLayersMinus1 + 1;
  return {
    general,
    chromaFormat,
    lumaDepthMinus8,
    chromaDepthMinus8,
    temporalLayers,
    temporalNesting,
    lengthSizeMinus1: 3,
    arrays,
  };
}
