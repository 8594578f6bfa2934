import { BitReader } from '../bits/bit-reader.js';
import { atMost } from '../errors.js';
import type { AvcPps, AvcSps } from './avc-parameter-sets.js';
import { escapedLength, isRandomAccess, unescapeNal } from './nal.js';

/** No slice header is longer, so the rest of a slice need not be unescaped. */
export const LONGEST_SLICE_HEADER = 4096;

const [P, B, I, SP, SI] = [0, 1, 2, 3, 4];
/** How many numbers follow each memory management operation. */
const MARKING_OPERANDS = [0, 1, 1, 2, 1, 0, 1];

function passCodes(reader: BitReader, count: number): void {
  for (let left = count; left > 0; left--) reader.ue();
}

function passWeights(reader: BitReader, references: number, hasChroma: boolean): void {
  passCodes(reader, hasChroma ? 2 : 1);
  for (let left = references; left > 0; left--) {
    if (reader.flag()) passCodes(reader, 2);
    if (hasChroma && reader.flag()) passCodes(reader, 4);
  }
}

function passReferences(reader: BitReader, type: number, sps: AvcSps, pps: AvcPps): void {
  if (type === B) reader.skip(1);
  let lists = type === B ? [pps.list0Minus1, pps.list1Minus1] : [pps.list0Minus1];
  if (reader.flag()) lists = lists.map((): number => reader.ue());
  let references = 0;
  for (const lengthMinus1 of lists) {
    references += atMost(lengthMinus1 + 1, 32, 'length of a reference list');
    if (reader.flag()) while (reader.ue() !== 3) reader.ue();
  }
  if (type === B ? pps.weightedBiprediction === 1 : pps.weightedPrediction)
    passWeights(reader, references, sps.chromaFormat !== 0 && !sps.separatePlanes);
}

/** How many bytes of a slice's NAL unit hold its header, including one that the header only starts. */
export function avcSliceHeaderSize(nal: Uint8Array, setsOf: (ppsId: number) => { sps: AvcSps; pps: AvcPps }): number {
  const reader = new BitReader(unescapeNal(nal.subarray(0, LONGEST_SLICE_HEADER)), 'AVC slice header');
  const [isIdr, isReference] = [isRandomAccess('avc', nal), (reader.uint(8) & 0x60) > 0];
  reader.ue();
  const type = reader.ue() % 5;
  const { sps, pps } = setsOf(reader.ue());
  reader.skip((sps.separatePlanes ? 2 : 0) + sps.frameNumberBitsMinus4 + 4);
  const isField = !sps.framesOnly && reader.flag();
  if (isField) reader.skip(1);
  if (isIdr) reader.ue();
  const bottomOrders = pps.bottomOrderPresent && !isField ? 1 : 0;
  if (sps.orderType === 0) {
    reader.skip(sps.orderBitsMinus4! + 4);
    passCodes(reader, bottomOrders);
  }
  if (sps.orderType === 1 && !sps.orderDeltaIsZero) passCodes(reader, 1 + bottomOrders);
  if (pps.redundantCountPresent) reader.ue();
  const isPredicted = type === P || type === B || type === SP;
  if (isPredicted) passReferences(reader, type, sps, pps);
  if (isReference && isIdr) reader.skip(2);
  else if (isReference && reader.flag())
    for (let operation = reader.ue(); operation !== 0; operation = reader.ue())
      passCodes(reader, MARKING_OPERANDS[atMost(operation, 6, 'marking operation')]!);
  if (pps.cabac && type !== I && type !== SI) reader.ue();
  reader.se();
  if (type === SP) reader.skip(1);
  if (type === SP || type === SI) reader.se();
  if (pps.deblockingControl && reader.ue() !== 1) passCodes(reader, 2);
  return escapedLength(nal, Math.ceil(reader.position / 8));
}
