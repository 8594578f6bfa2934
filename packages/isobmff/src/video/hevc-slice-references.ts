import type { BitReader } from '../bits/bit-reader.js';
import type { Fields } from '../bits/fields.js';
import { atMost, required } from '../errors.js';
import { bitsFor, type ReferenceSet, referenceSet } from './hevc-parts.js';
import type { HevcPps } from './hevc-pps.js';
import type { HevcSps } from './hevc-sps.js';

interface LongTermReference {
  readonly index?: number;
  readonly order?: number;
  readonly used?: boolean;
  readonly hasCycle: boolean;
  readonly cycle?: number;
}

/** Which pictures a slice's picture keeps. An IDR picture keeps none. */
export interface SliceReferences {
  /** The low bits of the picture order count. */
  readonly order: number;
  readonly setIsInSps: boolean;
  readonly set?: ReferenceSet;
  readonly setIndex?: number;
  readonly longTermFromSps?: number;
  readonly longTermOwn?: number;
  readonly longTerm?: readonly LongTermReference[];
  readonly temporalMvp?: boolean;
}

export const hasChroma = (sps: HevcSps): boolean => sps.chromaFormat !== 0 && !sps.separatePlanes;

/** Gives how many of the pictures this one may predict from. */
export function sliceReferences(f: Fields<SliceReferences>, sps: HevcSps): number {
  const { referenceSets, longTerm = [] } = sps;
  f.uint('order', sps.orderBitsMinus4 + 4);
  const { pictures } = f.flag('setIsInSps')
    ? required(referenceSets[f.uint('setIndex', bitsFor(referenceSets.length))], 'such reference set')
    : f.group('set', (set: Fields<ReferenceSet>): void => referenceSet(set, referenceSets, true));
  let usable = pictures.filter(({ used }: { used: boolean }): boolean => used).length;
  if (sps.hasLongTerm) {
    const fromSps = longTerm.length > 0 ? f.ue('longTermFromSps') : 0;
    f.list('longTerm', fromSps + f.ue('longTermOwn'), (picture: Fields<LongTermReference>, index: number): void => {
      if (index >= fromSps) picture.uint('order', sps.orderBitsMinus4 + 4);
      if (index < fromSps ? longTerm[picture.uint('index', bitsFor(longTerm.length))]?.used : picture.flag('used'))
        usable++;
      if (picture.flag('hasCycle')) picture.ue('cycle');
    });
  }
  if (sps.temporalMvp) f.flag('temporalMvp');
  return usable;
}

function passWeights(reader: BitReader, lists: readonly number[], chroma: boolean): void {
  reader.ue();
  if (chroma) reader.se();
  for (const length of lists) {
    let codes = 0;
    for (const each of chroma ? [2, 4] : [2])
      for (let left = length; left > 0; left--) if (reader.flag()) codes += each;
    for (; codes > 0; codes--) reader.se();
  }
}

export interface Prediction {
  readonly isBipredicted: boolean;
  readonly usablePictures: number;
  readonly temporalMvp: boolean;
}

/** Reads past the part of a P or B slice's header that builds its reference lists. */
export function passPrediction(reader: BitReader, sps: HevcSps, pps: HevcPps, prediction: Prediction): void {
  const { isBipredicted, usablePictures, temporalMvp } = prediction;
  const isOverridden = reader.flag();
  const lists = (isBipredicted ? [pps.list0Minus1, pps.list1Minus1] : [pps.list0Minus1]).map((usual: number): number =>
    atMost((isOverridden ? reader.ue() : usual) + 1, 16, 'length of a reference list'),
  );
  if (pps.listModification && usablePictures > 1)
    for (const length of lists) if (reader.flag()) reader.skip(length * bitsFor(usablePictures));
  reader.skip(Number(isBipredicted) + Number(pps.cabacInitPresent));
  if (temporalMvp && lists[isBipredicted && !reader.flag() ? 1 : 0]! > 1) reader.ue();
  if (isBipredicted ? pps.weightedBiprediction : pps.weightedPrediction) passWeights(reader, lists, hasChroma(sps));
  reader.ue();
}
