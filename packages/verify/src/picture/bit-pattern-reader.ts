import { LIMITS, type Point, type Size } from '@wave-mezzanine/core';
import {
  BIT_PATTERN_COLUMNS,
  BIT_PATTERN_ROWS,
  type BitPatternFields,
  bitPatternRect,
  decodeBitPattern,
} from '@wave-mezzanine/overlays';
import type { View } from './view.js';

/** A size at which the pattern's corner needs no rounding. */
const EXACT_SIZE: Size = { width: 1920, height: 1080 };
/** How far rounding can move the corner up and left in a smaller mezzanine, in pixels of that size. */
const SHIFTS: readonly Point[] = [0, 2, 4, 6].flatMap((y: number): Point[] =>
  [0, 2, 4, 6].map((x: number): Point => ({ x, y })),
);
/** Below this many pixels a cell, a misread pattern says nothing about the file. */
const RELIABLE_CELL_PIXELS = 2;

export function bitPatternIsReliable(size: Size): boolean {
  const { width, height } = bitPatternRect(size);
  return Math.min(width / BIT_PATTERN_COLUMNS, height / BIT_PATTERN_ROWS) >= RELIABLE_CELL_PIXELS;
}

function decodeAt(view: View, content: Size, shift: Point = SHIFTS[0]!): BitPatternFields | undefined {
  const { x, y, width, height } = bitPatternRect(content);
  const [scaleX, scaleY] = [view.size.width / content.width, view.size.height / content.height];
  return decodeBitPattern((column: number, row: number): number =>
    view.bitPattern.at(
      (x - shift.x + ((column + 0.5) * width) / BIT_PATTERN_COLUMNS) * scaleX,
      (y - shift.y + ((row + 0.5) * height) / BIT_PATTERN_ROWS) * scaleY,
    ),
  );
}

/** The pattern has no checksum. This tells one from stripes, and from a pattern read in the wrong place. */
function describes(fields: BitPatternFields | undefined, { width, height }: Size): fields is BitPatternFields {
  if (fields?.width !== width || fields.height !== height) return false;
  const rate = fields.rateThousandths / 1000;
  const inLimits = rate >= LIMITS.minFrameRate && rate <= LIMITS.maxFrameRate && fields.frameCount <= LIMITS.maxFrames;
  return inLimits && fields.number >= 1 && fields.number <= LIMITS.maxFrames;
}

/** Reads the pattern of a picture that a mezzanine fills. Its exact place depends on the size that it was drawn at. */
export function readBitPattern(view: View, likelySize: Size): BitPatternFields | undefined {
  const likely = decodeAt(view, likelySize);
  if (describes(likely, likelySize)) return likely;
  for (const shift of SHIFTS) {
    const rough = decodeAt(view, EXACT_SIZE, shift);
    const exact = rough && decodeAt(view, rough);
    if (rough && describes(exact, rough)) return exact;
  }
  return undefined;
}
