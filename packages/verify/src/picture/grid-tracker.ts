import type { Point } from '@wave-mezzanine/core';
import { qrGridSide, type QrReading, QUIET_ZONE_MODULES } from '@wave-mezzanine/overlays';
import { type Affine, fitAffine, type PointPair, unproject } from './affine.js';
import { cellOfFrame, CELLS } from './framing.js';

/** In cells: a code further than this from its place means that the camera or the picture has jumped. */
const JUMP = 0.3;
/** In cells: up to this, a difference is noise to be averaged away. */
const JITTER = 0.02;
const AVERAGING = 0.25;

function cornerPairs({ version, corners }: QrReading, cell: number): PointPair[] {
  const near = QUIET_ZONE_MODULES / qrGridSide(version);
  const { x, y } = CELLS[cell]!;
  return corners.map((to: Point, corner: number): PointPair => ({
    from: { x: x + (corner === 1 || corner === 2 ? 1 - near : near), y: y + (corner >= 2 ? 1 - near : near) },
    to,
  }));
}

/** The cell that a code is nearest to, and how far its worst corner is from its place there, in cells. */
export function nearestCell(framing: Affine, code: QrReading): { cell: number; distance: number } {
  const distances = CELLS.map((_: Point, cell: number): number =>
    Math.max(
      ...cornerPairs(code, cell).map(({ from, to }: PointPair): number => {
        const seen = unproject(framing, to);
        return Math.hypot(seen.x - from.x, seen.y - from.y);
      }),
    ),
  );
  const distance = Math.min(...distances);
  return { cell: distances.indexOf(distance), distance };
}

/** Follows the QR grid through a recording. Codes in all four cells place far parts of the frame better than one. */
export class GridTracker {
  framing: Affine | undefined;
  private readonly corners = new Map<number, PointPair[]>();

  /** Gives the cell that the code of frame `number` is in. */
  follow(code: QrReading, number: number): number {
    const nearest = this.framing && nearestCell(this.framing, code);
    const fits =
      nearest && nearest.distance < JUMP && [cellOfFrame(number, 4), cellOfFrame(number, 2)].includes(nearest.cell);
    const cell = fits ? nearest.cell : cellOfFrame(number, 4);
    const pairs = cornerPairs(code, cell);
    if (!fits || nearest.distance > 3 * JITTER) this.corners.clear();
    const earlier = fits && nearest.distance < JITTER ? this.corners.get(cell) : undefined;
    const averaged = earlier?.map(({ to: old }: PointPair, corner: number): PointPair => {
      const { from, to } = pairs[corner]!;
      return { from, to: { x: old.x + AVERAGING * (to.x - old.x), y: old.y + AVERAGING * (to.y - old.y) } };
    });
    this.corners.set(cell, averaged ?? pairs);
    this.framing = fitAffine([...this.corners.values()].flat());
    return cell;
  }
}
