import type { Point, Size } from '@wave-mezzanine/core';
import { qrCellRect, type QrGrid, waveQrGrid } from '@wave-mezzanine/overlays';
import { type Perspective, project, SQUARE_ON } from './perspective.js';

// A framing maps the QR grid, measured in cells from its top left, to the picture.

/** The four cells, by their top left corners. */
export const CELLS: readonly Point[] = [
  { x: 0, y: 0 },
  { x: 1, y: 0 },
  { x: 0, y: 1 },
  { x: 1, y: 1 },
];

/** The index in `CELLS` of the cell that a frame's code belongs in. */
export function cellOfFrame(number: number, positions: QrGrid['positions']): number {
  const { x, y } = qrCellRect({ x: 0, y: 0, cell: 1, positions }, number);
  return 2 * y + x;
}

/** The framing of a mezzanine of size `content` that fills the picture. */
export function fullFraming(picture: Size, content: Size): Perspective {
  const { x, y, cell } = waveQrGrid(content, 4);
  const [scaleX, scaleY] = [picture.width / content.width, picture.height / content.height];
  return {
    origin: { x: x * scaleX, y: y * scaleY },
    across: { x: cell * scaleX, y: 0 },
    down: { x: 0, y: cell * scaleY },
    recession: SQUARE_ON,
  };
}

/** Where a pixel of a mezzanine of size `content` lies in the picture. */
export function contentPoint(framing: Perspective, content: Size, x: number, y: number): Point {
  const grid = waveQrGrid(content, 4);
  return project(framing, (x - grid.x) / grid.cell, (y - grid.y) / grid.cell);
}
