import type { Point } from '@wave-mezzanine/core';
import { qrGridSide, type QrReading, QUIET_ZONE_MODULES } from '@wave-mezzanine/overlays';
import type { PointPair } from './affine.js';
import { alignCode } from './align-code.js';
import { cellOfFrame, CELLS } from './framing.js';
import { fitPerspective, type Perspective, project, recessionOf, SQUARE_ON } from './perspective.js';
import type { Tile } from './view.js';

/** In cells: a code further than this from its place means that the camera or the picture has jumped. */
const JUMP = 0.3;
/** How many codes the recession is averaged over. A hand moves the picture quickly, but its angle slowly. */
const CODES_AVERAGED = 64;

function cornerPairs({ version, corners }: QrReading, cell: number): PointPair[] {
  const near = QUIET_ZONE_MODULES / qrGridSide(version);
  const { x, y } = CELLS[cell]!;
  return corners.map((to: Point, corner: number): PointPair => ({
    from: { x: x + (corner === 1 || corner === 2 ? 1 - near : near), y: y + (corner >= 2 ? 1 - near : near) },
    to,
  }));
}

/** The cell that a code is nearest to, and how far its worst corner is from its place there, in cells. */
export function nearestCell(framing: Perspective, code: QrReading): { cell: number; distance: number } {
  const distances = CELLS.map((_: Point, cell: number): number =>
    Math.max(
      ...cornerPairs(code, cell).map(({ from, to }: PointPair): number => {
        const due = project(framing, from.x, from.y);
        return Math.hypot(due.x - to.x, due.y - to.y);
      }),
    ),
  );
  const pixels = Math.min(...distances);
  return { cell: distances.indexOf(pixels), distance: pixels / Math.hypot(framing.down.x, framing.down.y) };
}

/** Follows the QR grid through a recording: its place from the latest code, and its recession from many. */
export class GridTracker {
  framing: Perspective | undefined;
  private codes = 0;

  /** Takes in a code that a search found. Gives the cell that it is in. */
  find(tile: Tile, code: QrReading, number: number): number {
    const nearest = this.framing && nearestCell(this.framing, code);
    const fits =
      nearest && nearest.distance < JUMP && [cellOfFrame(number, 4), cellOfFrame(number, 2)].includes(nearest.cell);
    const cell = fits ? nearest.cell : cellOfFrame(number, 4);
    if (!fits) this.codes = 0;
    const rough = fitPerspective(cornerPairs(code, cell), fits ? this.framing!.recession : SQUARE_ON);
    this.follow(alignCode(tile, rough, cell, code.version));
    return cell;
  }

  /** Takes in a code that was aligned, and then read. */
  follow(aligned: readonly PointPair[]): void {
    const [old, seen] = [this.framing?.recession ?? SQUARE_ON, recessionOf(aligned)];
    const share = 1 / Math.min(++this.codes, CODES_AVERAGED);
    this.framing = fitPerspective(aligned, {
      x: old.x + share * (seen.x - old.x),
      y: old.y + share * (seen.y - old.y),
    });
  }
}
