import type { BitReader } from '../bits/bit-reader.js';
import type { Fields } from '../bits/fields.js';
import { passScalingLists } from './hevc-parts.js';
import { defineNal, type NalFrame } from './nal.js';

export interface HevcTiles {
  readonly columnsMinus1: number;
  readonly rowsMinus1: number;
  readonly uniform: boolean;
  /** In coding tree blocks, for all but the last. */
  readonly widthsMinus1?: readonly number[];
  readonly heightsMinus1?: readonly number[];
  readonly filterAcross: boolean;
}

export interface HevcDeblocking {
  readonly overridable: boolean;
  readonly disabled: boolean;
  readonly betaOffset?: number;
  readonly tcOffset?: number;
}

export interface HevcPps extends NalFrame {
  readonly id: number;
  readonly spsId: number;
  readonly dependentSlices: boolean;
  readonly outputFlagPresent: boolean;
  readonly extraSliceBits: number;
  readonly signHiding: boolean;
  readonly cabacInitPresent: boolean;
  readonly list0Minus1: number;
  readonly list1Minus1: number;
  readonly qpMinus26: number;
  readonly constrainedIntra: boolean;
  readonly transformSkip: boolean;
  readonly qpDeltas: boolean;
  readonly qpDeltaDepth?: number;
  readonly cbQpOffset: number;
  readonly crQpOffset: number;
  readonly sliceChromaOffsets: boolean;
  readonly weightedPrediction: boolean;
  readonly weightedBiprediction: boolean;
  readonly transquantBypass: boolean;
  readonly hasTiles: boolean;
  readonly wavefronts: boolean;
  readonly tiles?: HevcTiles | undefined;
  readonly filterAcrossSlices: boolean;
  readonly deblocking?: HevcDeblocking | undefined;
  readonly scaling: readonly boolean[];
  readonly listModification: boolean;
  readonly log2MergeLevelMinus2: number;
  readonly sliceExtension: boolean;
  readonly hasExtensions: boolean;
}

function tiles(f: Fields<HevcTiles>): void {
  const [columns, rows] = [f.ue('columnsMinus1'), f.ue('rowsMinus1')];
  const size = (one: Fields<{ item: number }>): number => one.ue('item');
  if (!f.flag('uniform')) {
    f.values('widthsMinus1', columns, size);
    f.values('heightsMinus1', rows, size);
  }
  f.flag('filterAcross');
}

function deblocking(f: Fields<HevcDeblocking>): void {
  f.flag('overridable');
  if (f.flag('disabled')) return;
  f.se('betaOffset');
  f.se('tcOffset');
}

export const hevcPps = defineNal('hevc', 'HEVC picture parameter set', (f: Fields<HevcPps>): void => {
  f.ue('id');
  f.ue('spsId');
  f.flag('dependentSlices');
  f.flag('outputFlagPresent');
  f.uint('extraSliceBits', 3);
  f.flag('signHiding');
  f.flag('cabacInitPresent');
  f.ue('list0Minus1');
  f.ue('list1Minus1');
  f.se('qpMinus26');
  f.flag('constrainedIntra');
  f.flag('transformSkip');
  if (f.flag('qpDeltas')) f.ue('qpDeltaDepth');
  f.se('cbQpOffset');
  f.se('crQpOffset');
  for (const key of ['sliceChromaOffsets', 'weightedPrediction', 'weightedBiprediction', 'transquantBypass'] as const)
    f.flag(key);
  const hasTiles = f.flag('hasTiles');
  f.flag('wavefronts');
  if (hasTiles) f.group('tiles', tiles);
  f.flag('filterAcrossSlices');
  f.optional('deblocking', deblocking);
  f.verbatim('scaling', (reader: BitReader): void => {
    if (reader.flag()) passScalingLists(reader);
  });
  f.flag('listModification');
  f.ue('log2MergeLevelMinus2');
  f.flag('sliceExtension');
  f.flag('hasExtensions');
});
