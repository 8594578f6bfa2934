import type { BitReader } from '../bits/bit-reader.js';
import type { Fields } from '../bits/fields.js';
import { atMost, unsupported } from '../errors.js';
import { defineNal, type NalFrame } from './nal.js';
import { croppedSize, type Ratio, type Timing, type VuiHead, vuiHead, type Window, window } from './vui.js';

type Kept = { readonly bits: readonly boolean[] };

export interface AvcVui extends VuiHead {
  readonly timing?: (Timing & { readonly fixedRate: boolean }) | undefined;
  /** The parameters of the hypothetical reference decoder. */
  readonly nalHrd?: Kept | undefined;
  readonly vclHrd?: Kept | undefined;
  readonly lowDelay?: boolean;
  readonly picStructPresent: boolean;
}

export interface AvcSps extends NalFrame {
  readonly profile: number;
  readonly constraints: number;
  readonly level: number;
  readonly id: number;
  /** Absent, and so 4:2:0, below the High profile. */
  readonly chromaFormat?: number;
  readonly separatePlanes?: boolean;
  readonly lumaDepthMinus8?: number;
  readonly chromaDepthMinus8?: number;
  readonly scaling?: readonly boolean[];
  readonly frameNumberBitsMinus4: number;
  readonly orderType: number;
  readonly orderBitsMinus4?: number;
  readonly orderDeltaIsZero?: boolean;
  readonly orderCycle?: readonly boolean[];
  readonly referenceFrames: number;
  readonly gapsAllowed: boolean;
  readonly macroblocksAcrossMinus1: number;
  readonly mapUnitsDownMinus1: number;
  readonly framesOnly: boolean;
  readonly adaptiveFields?: boolean;
  readonly direct8x8: boolean;
  readonly crop?: Window | undefined;
  readonly vui?: AvcVui | undefined;
}

/** The profiles whose SPS states its chroma format and depths. */
export const HIGH_PROFILES: readonly number[] = [100, 110, 122, 244, 44, 83, 86, 118, 128, 138, 139, 134, 135];

function passScaling(reader: BitReader, lists: number): void {
  reader.skip(1);
  if (!reader.flag()) return;
  for (let list = 0; list < lists; list++) {
    if (!reader.flag()) continue;
    for (let left = list < 6 ? 16 : 64, scale = 8; left > 0 && scale !== 0; left--)
      scale = (scale + reader.se()) & 0xff;
  }
}

function passOrderCycle(reader: BitReader): void {
  reader.se();
  reader.se();
  for (let left = atMost(reader.ue(), 255, 'length of the picture order cycle'); left > 0; left--) reader.se();
}

function hrd(f: Fields<Kept>): void {
  f.verbatim('bits', (reader: BitReader): void => {
    const buffers = atMost(reader.ue() + 1, 32, 'number of coded picture buffers');
    reader.skip(8);
    for (let buffer = 0; buffer < buffers; buffer++) {
      reader.ue();
      reader.ue();
      reader.skip(1);
    }
    reader.skip(20);
  });
}

function vui(f: Fields<AvcVui>): void {
  vuiHead(f);
  f.optional('timing', (timing: Fields<NonNullable<AvcVui['timing']>>): void => {
    timing.uint('unitsInTick', 32);
    timing.uint('timeScale', 32);
    timing.flag('fixedRate');
  });
  f.optional('nalHrd', hrd);
  f.optional('vclHrd', hrd);
  if (f.value.nalHrd ?? f.value.vclHrd) f.flag('lowDelay');
  f.flag('picStructPresent');
}

/** The VUI's bitstream restrictions stay in the tail, so a VUI can be changed, but not added or taken away. */
export const avcSps = defineNal('avc', 'AVC sequence parameter set', (f: Fields<AvcSps>): void => {
  for (const key of ['profile', 'constraints', 'level'] as const) f.uint(key, 8);
  f.ue('id');
  if (HIGH_PROFILES.includes(f.value.profile)) {
    const isFullChroma = atMost(f.ue('chromaFormat'), 3, 'chroma format') === 3;
    if (isFullChroma) f.flag('separatePlanes');
    f.ue('lumaDepthMinus8');
    f.ue('chromaDepthMinus8');
    f.verbatim('scaling', (reader: BitReader): void => passScaling(reader, isFullChroma ? 12 : 8));
  }
  atMost(f.ue('frameNumberBitsMinus4'), 12, 'size of a frame number');
  const orderType = f.ue('orderType');
  if (orderType === 0) atMost(f.ue('orderBitsMinus4'), 12, 'size of a picture order count');
  if (orderType === 1) {
    f.flag('orderDeltaIsZero');
    f.verbatim('orderCycle', passOrderCycle);
  }
  f.ue('referenceFrames');
  f.flag('gapsAllowed');
  f.ue('macroblocksAcrossMinus1');
  f.ue('mapUnitsDownMinus1');
  if (!f.flag('framesOnly')) f.flag('adaptiveFields');
  f.flag('direct8x8');
  f.optional('crop', window);
  f.optional('vui', vui);
});

export function avcPictureSize(sps: AvcSps): Ratio {
  const rows = sps.framesOnly ? 1 : 2;
  const coded = { width: 16 * (sps.macroblocksAcrossMinus1 + 1), height: 16 * rows * (sps.mapUnitsDownMinus1 + 1) };
  return croppedSize(coded, sps.crop, sps.chromaFormat ?? 1, rows);
}

export interface AvcPps extends NalFrame {
  readonly id: number;
  readonly spsId: number;
  readonly cabac: boolean;
  readonly bottomOrderPresent: boolean;
  readonly sliceGroupsMinus1: number;
  readonly list0Minus1: number;
  readonly list1Minus1: number;
  readonly weightedPrediction: boolean;
  readonly weightedBiprediction: number;
  readonly qpMinus26: number;
  readonly qsMinus26: number;
  readonly chromaQpOffset: number;
  readonly deblockingControl: boolean;
  readonly constrainedIntra: boolean;
  readonly redundantCountPresent: boolean;
}

export const avcPps = defineNal('avc', 'AVC picture parameter set', (f: Fields<AvcPps>): void => {
  f.ue('id');
  f.ue('spsId');
  f.flag('cabac');
  f.flag('bottomOrderPresent');
  if (f.ue('sliceGroupsMinus1') > 0) throw unsupported('The AVC stream has slice groups.');
  f.ue('list0Minus1');
  f.ue('list1Minus1');
  f.flag('weightedPrediction');
  f.uint('weightedBiprediction', 2);
  for (const key of ['qpMinus26', 'qsMinus26', 'chromaQpOffset'] as const) f.se(key);
  for (const key of ['deblockingControl', 'constrainedIntra', 'redundantCountPresent'] as const) f.flag(key);
});
