import type { Point } from '@wave-mezzanine/core';
import { qrGridSide, QUIET_ZONE_MODULES, readQrCodes } from '@wave-mezzanine/overlays';
import { CELLS } from './framing.js';
import type { Perspective } from './perspective.js';
import type { Tile } from './view.js';

/** A cell that holds something, with the levels of its darkest and brightest parts. */
export interface LitCell {
  readonly cell: number;
  readonly black: number;
  readonly white: number;
}

const PROBES_A_SIDE = 6;
const MIN_CONTRAST = 24;
const MAX_BLACK = 48;
/** A code that is fainter than this share of the brightest is a ghost of an earlier frame. */
const MIN_SHARE_OF_BRIGHTEST = 0.3;
/** How much of its neighbours' light to take off each module, to undo blur. */
const SHARPENINGS: readonly number[] = [0, 0.5, 0.8];
const FINDER_SIDE = 7;
const [DARK_PIXEL, LIGHT_PIXEL] = [0xff000000, 0xffffffff];

/** The levels at the middles of a `count` × `count` lattice over a cell, less `inset` of it on each side. */
export function sampleCell(tile: Tile, framing: Perspective, cell: Point, count: number, inset: number): Uint8Array {
  const { origin, across, down, recession } = framing;
  const step = (1 - 2 * inset) / count;
  const levels = Buffer.allocUnsafe(count * count);
  for (let row = 0; row < count; row++) {
    const v = cell.y + inset + (row + 0.5) * step;
    for (let column = 0; column < count; column++) {
      const u = cell.x + inset + (column + 0.5) * step;
      // This is `project`, written out because it runs for every module of every picture.
      const nearness = 1 / (1 + u * recession.x + v * recession.y);
      levels[row * count + column] = tile.at(
        origin.x + (u * across.x + v * down.x) * nearness,
        origin.y + (u * across.y + v * down.y) * nearness,
      );
    }
  }
  return levels;
}

function cellsByContrast(tile: Tile, framing: Perspective): LitCell[] {
  return CELLS.map((corner: Point, cell: number): LitCell => {
    const levels = sampleCell(tile, framing, corner, PROBES_A_SIDE, 0.1);
    const lit = { cell, black: 255, white: 0 };
    for (const level of levels) {
      if (level < lit.black) lit.black = level;
      if (level > lit.white) lit.white = level;
    }
    return lit;
  }).sort((a: LitCell, b: LitCell): number => b.white - b.black - (a.white - a.black));
}

/** Whether the grid looks as it does with a code: busy in one cell, and black in at least two. */
export function holdsCode(tile: Tile, framing: Perspective): boolean {
  const [busiest, , ...rest] = cellsByContrast(tile, framing) as [LitCell, ...LitCell[]];
  return busiest.white > MAX_BLACK && rest.every(({ white }: LitCell): boolean => white <= MAX_BLACK);
}

/** The cells that may hold a code, brightest first. */
export function litCells(tile: Tile, framing: Perspective): LitCell[] {
  const cells = cellsByContrast(tile, framing);
  const needed = Math.max(MIN_CONTRAST, MIN_SHARE_OF_BRIGHTEST * (cells[0]!.white - cells[0]!.black));
  return cells.filter(({ black, white }: LitCell): boolean => white - black >= needed);
}

function sharpened(levels: Uint8Array, side: number, amount: number): ArrayLike<number> {
  if (amount === 0) return levels;
  return Array.from(levels, (level: number, index: number): number => {
    const around = [index - 1, index + 1, index - side, index + side];
    return level - (amount / 4) * around.reduce((sum: number, at: number): number => sum + (levels[at] ?? level), 0);
  });
}

/** The decoder needs the finder patterns only to locate a symbol, so damage to them should not stop it. */
function redrawFinders(pixels: Uint32Array, side: number): void {
  const far = side - QUIET_ZONE_MODULES - FINDER_SIDE;
  for (const { x, y } of CELLS.slice(0, 3)) {
    const [left, top] = [x ? far : QUIET_ZONE_MODULES, y ? far : QUIET_ZONE_MODULES];
    for (let row = -1; row <= FINDER_SIDE; row++) {
      for (let column = -1; column <= FINDER_SIDE; column++) {
        const ring = Math.max(Math.abs(row - 3), Math.abs(column - 3));
        pixels[(top + row) * side + left + column] = ring === 2 || ring === 4 ? LIGHT_PIXEL : DARK_PIXEL;
      }
    }
  }
}

async function decodeModules(levels: ArrayLike<number>, side: number): Promise<string | undefined> {
  const [first, end] = [QUIET_ZONE_MODULES, side - QUIET_ZONE_MODULES];
  let sum = 0;
  for (let row = first; row < end; row++) {
    for (let column = first; column < end; column++) sum += levels[row * side + column]!;
  }
  // Masking leaves half of a symbol's modules set.
  const threshold = sum / (end - first) ** 2;
  const pixels = new Uint32Array(side * side).fill(LIGHT_PIXEL);
  for (let row = first; row < end; row++) {
    for (let column = first; column < end; column++) {
      if (levels[row * side + column]! > threshold) pixels[row * side + column] = DARK_PIXEL;
    }
  }
  redrawFinders(pixels, side);
  const [code] = await readQrCodes(
    { width: side, height: side, rgba: new Uint8ClampedArray(pixels.buffer) },
    { isPure: true, binarizer: 'FixedThreshold', tryInvert: false, tryRotate: false, maxNumberOfSymbols: 1 },
  );
  return code?.text;
}

/**
 * Reads a code whose place and version are known, from one sample of each module. That is many times quicker than
 * a search, and works on modules little over a pixel wide. The code's own error correction vouches for the text.
 */
export async function readSampledQr(
  tile: Tile,
  framing: Perspective,
  cell: number,
  version: number,
): Promise<string | undefined> {
  const side = qrGridSide(version);
  const levels = sampleCell(tile, framing, CELLS[cell]!, side, 0);
  for (const amount of SHARPENINGS) {
    const text = await decodeModules(sharpened(levels, side, amount), side);
    if (text !== undefined) return text;
  }
  return undefined;
}
