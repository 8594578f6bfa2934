import type { Point, Rect, Size } from '@wave-mezzanine/core';

/** The black margin on the top and left of the QR cells. */
const QR_BACKING_MARGIN = 4;
export const BIT_PATTERN_COLUMNS = 106;
export const BIT_PATTERN_ROWS = 6;

/** Where the QR codes go: up to 2×2 square cells. */
export interface QrGrid extends Point {
  /** The side of one cell. */
  readonly cell: number;
  readonly positions: 1 | 2 | 4;
}

export function waveQrGrid({ width, height }: Size, positions: QrGrid['positions']): QrGrid {
  const cell = Math.round(height / 4);
  return { x: Math.round(width / 10), y: height / 2 - cell, cell, positions };
}

/** The cell of frame `number`. It moves on every frame, so a camera that blends two frames still sees both codes. */
export function qrCellRect({ x, y, cell, positions }: QrGrid, number: number): Rect {
  const step = number % positions;
  const column = step >= 2 ? 1 : 0;
  const row = step === 1 || step === 2 ? 1 : 0;
  return { x: x + column * cell, y: y + row * cell, width: cell, height: cell };
}

export function qrBackingRect({ x, y, cell, positions }: QrGrid): Rect {
  if (positions === 1) return { x, y, width: cell, height: cell };
  const side = 2 * cell + QR_BACKING_MARGIN;
  return { x: x - QR_BACKING_MARGIN, y: y - QR_BACKING_MARGIN, width: side, height: side };
}

/** Its size is not in whole pixels: each cell is 1/240 of the width and 1/135 of the height. */
export function bitPatternRect({ width, height }: Size): Rect {
  const downToEven = (position: number): number => 2 * Math.floor(position / 2);
  return {
    x: downToEven(width / 120),
    y: downToEven((4 * height) / 270),
    width: (BIT_PATTERN_COLUMNS * width) / 240,
    height: (BIT_PATTERN_ROWS * height) / 135,
  };
}

export function flashRect({ width, height }: Size): Rect {
  const side = Math.round(height / 8);
  return { x: Math.round(0.925 * width) - side, y: Math.round(height / 10), width: side, height: side };
}

export const INDICATOR_COLOURS = { start: [0, 100, 0], end: [139, 0, 0] } as const;
