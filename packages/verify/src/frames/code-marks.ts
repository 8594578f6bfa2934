import type { BitPatternFields } from '@wave-mezzanine/overlays';
import { cellOfFrame } from '../picture/framing.js';
import type { Code } from '../picture/reading.js';
import { MARK } from './frame-log.js';

export const PLACE_MARKS = [
  [4, MARK.notInPlaceOf4],
  [2, MARK.notInPlaceOf2],
  [1, MARK.notInPlaceOf1],
] as const;

/** What a code that was read says about its frame. */
export function marksOf(code: Code, bits: BitPatternFields | undefined, timeIsRight: boolean): number {
  let marks: number = MARK.qrRead;
  if (!bits) marks |= MARK.bitsAbsent;
  else if (bits.number !== code.number || bits.rateThousandths !== Math.round(1000 * Number(code.rateText))) {
    marks |= MARK.bitsDiffer;
  }
  if (!timeIsRight) marks |= MARK.wrongTime;
  if (code.cell === undefined) return marks;
  for (const [positions, mark] of PLACE_MARKS) if (code.cell !== cellOfFrame(code.number, positions)) marks |= mark;
  return marks;
}
