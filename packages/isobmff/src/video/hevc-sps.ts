import type { BitReader } from '../bits/bit-reader.js';
import type { Fields } from '../bits/fields.js';
import { atMost } from '../errors.js';
import {
  type HevcProfile,
  hevcProfile,
  passHrd,
  passScalingLists,
  passSubLayerProfiles,
  type ReferenceSet,
  referenceSet,
} from './hevc-parts.js';
import { defineNal, type NalFrame } from './nal.js';
import { croppedSize, type Ratio, type Timing, type VuiHead, vuiHead, type Window, window } from './vui.js';

export interface HevcVps extends NalFrame {
  /** Its id and its counts of layers. */
  readonly head: Uint8Array;
  readonly general: HevcProfile;
}

export const hevcVps = defineNal('hevc', 'HEVC video parameter set', (f: Fields<HevcVps>): void => {
  f.bytes('head', 4);
  f.group('general', hevcProfile);
});

export interface HevcTiming extends Timing {
  readonly orderTicks?: { readonly minus1: number } | undefined;
  /** The parameters of the hypothetical reference decoder. */
  readonly hrd?: { readonly bits: readonly boolean[] } | undefined;
}

export interface HevcVui extends VuiHead {
  readonly neutralChroma: boolean;
  readonly fields: boolean;
  /** Whether each picture has a timing SEI that says if it is a frame or a field. */
  readonly frameFieldInfo: boolean;
  readonly displayWindow?: Window | undefined;
  readonly timing?: HevcTiming | undefined;
}

type LongTermPicture = { readonly order: number; readonly used: boolean };

export interface HevcSps extends NalFrame {
  readonly vpsId: number;
  readonly subLayersMinus1: number;
  readonly temporalNesting: boolean;
  readonly general: HevcProfile;
  readonly subLayerProfiles: readonly boolean[];
  readonly id: number;
  readonly chromaFormat: number;
  readonly separatePlanes?: boolean;
  /** Before cropping. */
  readonly width: number;
  readonly height: number;
  readonly crop?: Window | undefined;
  readonly lumaDepthMinus8: number;
  readonly chromaDepthMinus8: number;
  readonly orderBitsMinus4: number;
  readonly buffering: readonly boolean[];
  readonly log2MinBlockMinus3: number;
  readonly log2BlockRange: number;
  readonly transforms: readonly boolean[];
  readonly asymmetricPartitions: boolean;
  readonly sampleAdaptiveOffset: boolean;
  readonly pcm: readonly boolean[];
  readonly referenceSetCount: number;
  readonly referenceSets: readonly ReferenceSet[];
  readonly hasLongTerm: boolean;
  readonly longTermCount?: number;
  readonly longTerm?: readonly LongTermPicture[];
  readonly temporalMvp: boolean;
  readonly strongIntraSmoothing: boolean;
  readonly vui?: HevcVui | undefined;
}

function vui(f: Fields<HevcVui>, subLayersMinus1: number): void {
  vuiHead(f);
  for (const key of ['neutralChroma', 'fields', 'frameFieldInfo'] as const) f.flag(key);
  f.optional('displayWindow', window);
  f.optional('timing', (timing: Fields<HevcTiming>): void => {
    timing.uint('unitsInTick', 32);
    timing.uint('timeScale', 32);
    timing.optional(
      'orderTicks',
      (ticks: Fields<NonNullable<HevcTiming['orderTicks']>>): void => void ticks.ue('minus1'),
    );
    timing.optional('hrd', (hrd: Fields<NonNullable<HevcTiming['hrd']>>): void =>
      hrd.verbatim('bits', (reader: BitReader): void => passHrd(reader, subLayersMinus1)),
    );
  });
}

function passTransforms(reader: BitReader): void {
  for (let left = 4; left > 0; left--) reader.ue();
  if (reader.flag() && reader.flag()) passScalingLists(reader);
}

function passPcm(reader: BitReader): void {
  if (!reader.flag()) return;
  reader.skip(8);
  reader.ue();
  reader.ue();
  reader.skip(1);
}

function references(f: Fields<HevcSps>): void {
  f.list(
    'referenceSets',
    atMost(f.ue('referenceSetCount'), 64, 'number of reference sets'),
    (set: Fields<ReferenceSet>, index: number): void => referenceSet(set, f.value.referenceSets.slice(0, index), false),
  );
  if (!f.flag('hasLongTerm')) return;
  f.list(
    'longTerm',
    atMost(f.ue('longTermCount'), 32, 'number of long-term pictures'),
    (picture: Fields<LongTermPicture>): void => {
      picture.uint('order', f.value.orderBitsMinus4 + 4);
      picture.flag('used');
    },
  );
}

/** The VUI's bitstream restrictions stay in the tail, so a VUI can be changed, but not added or taken away. */
export const hevcSps = defineNal('hevc', 'HEVC sequence parameter set', (f: Fields<HevcSps>): void => {
  f.uint('vpsId', 4);
  const subLayersMinus1 = f.uint('subLayersMinus1', 3);
  f.flag('temporalNesting');
  f.group('general', hevcProfile);
  f.verbatim('subLayerProfiles', (reader: BitReader): void => passSubLayerProfiles(reader, subLayersMinus1));
  f.ue('id');
  if (atMost(f.ue('chromaFormat'), 3, 'chroma format') === 3) f.flag('separatePlanes');
  f.ue('width');
  f.ue('height');
  f.optional('crop', window);
  f.ue('lumaDepthMinus8');
  f.ue('chromaDepthMinus8');
  atMost(f.ue('orderBitsMinus4'), 12, 'size of a picture order count');
  f.verbatim('buffering', (reader: BitReader): void => {
    for (let left = 3 * (reader.flag() ? subLayersMinus1 + 1 : 1); left > 0; left--) reader.ue();
  });
  atMost(f.ue('log2MinBlockMinus3') + f.ue('log2BlockRange'), 3, 'size of a coding tree block');
  f.verbatim('transforms', passTransforms);
  f.flag('asymmetricPartitions');
  f.flag('sampleAdaptiveOffset');
  f.verbatim('pcm', passPcm);
  references(f);
  f.flag('temporalMvp');
  f.flag('strongIntraSmoothing');
  f.optional('vui', (fields: Fields<HevcVui>): void => vui(fields, subLayersMinus1));
});

export const hevcPictureSize = (sps: HevcSps): Ratio => croppedSize(sps, sps.crop, sps.chromaFormat);

/** The side of a coding tree block, in pixels. */
export const hevcBlockSize = (sps: HevcSps): number => 8 << (sps.log2MinBlockMinus3 + sps.log2BlockRange);
