import type { Point } from '@wave-mezzanine/core';
import { qrGridSide, QUIET_ZONE_MODULES } from '@wave-mezzanine/overlays';
import type { PointPair } from './affine.js';
import { CELLS } from './framing.js';
import { fitPerspective, type Perspective, project, recessionOf } from './perspective.js';
import { sampleCell } from './sampled-qr.js';
import type { Tile } from './view.js';

/** Samples along a module's side: one at its middle, and one towards each edge. */
const FINE = 3;
const MAX_ROUNDS = 5;
/** In modules. */
const SETTLED = 0.04;
/** Sharp edges overstate a shift, so only this much of it is followed in a round. */
const DAMPING = 0.8;
/** A rolling shutter can leave part of a code dark. A quarter with less than this share of the edges is not trusted. */
const MIN_SHARE_OF_EDGES = 0.1;
const QUARTERS: readonly Point[] = [CELLS[0]!, CELLS[1]!, CELLS[3]!, CELLS[2]!];

interface Pull {
  sum: number;
  weight: number;
}

/** Between two modules that differ, the level is halfway only where the edge is in its place. */
function pullOf(levels: Uint8Array, side: number, quarter: Point, step: number): Pull {
  const half = (side - 1) / 2 - QUIET_ZONE_MODULES;
  const [left, top] = [QUIET_ZONE_MODULES + quarter.x * half, QUIET_ZONE_MODULES + quarter.y * half];
  const pull = { sum: 0, weight: 0 };
  for (let row = top; row < top + half; row++) {
    for (let column = left; column < left + half; column++) {
      const at = (FINE * row + 1) * FINE * side + FINE * column + 1;
      const [before, after] = [levels[at]!, levels[at + FINE * step]!];
      const between = (levels[at + step]! + levels[at + 2 * step]!) / 2;
      pull.sum += ((before + after) / 2 - between) * (after - before);
      pull.weight += (after - before) ** 2;
    }
  }
  return pull;
}

/** How far each quarter of the code is from where it was sampled, along one axis, in modules. */
function shiftsOf(levels: Uint8Array, side: number, step: number): number[] {
  const pulls = QUARTERS.map((quarter: Point): Pull => pullOf(levels, side, quarter, step));
  const all = pulls.reduce((a: Pull, b: Pull): Pull => ({ sum: a.sum + b.sum, weight: a.weight + b.weight }));
  return pulls
    .map((pull: Pull): Pull => (pull.weight > MIN_SHARE_OF_EDGES * all.weight ? pull : all))
    .map(({ sum, weight }: Pull): number => Math.max(-0.5, Math.min(0.5, (DAMPING * sum) / weight || 0)));
}

/**
 * Places the middles of a code's four quarters to a small part of a pixel, starting from a framing that is good to
 * half a module. A decoder's corners are whole pixels, which is too coarse to tell how the screen recedes.
 */
export function alignCode(tile: Tile, rough: Perspective, cell: number, version: number): PointPair[] {
  const side = qrGridSide(version);
  const reach = (side / 2 - QUIET_ZONE_MODULES) / 2 / side;
  for (let round = 1, framing = rough; ; round++) {
    const levels = sampleCell(tile, framing, CELLS[cell]!, FINE * side, 0);
    const [across, down] = [shiftsOf(levels, side, 1), shiftsOf(levels, side, FINE * side)];
    const pairs = QUARTERS.map(({ x, y }: Point, index: number): PointPair => {
      const from = { x: CELLS[cell]!.x + 0.5 + (2 * x - 1) * reach, y: CELLS[cell]!.y + 0.5 + (2 * y - 1) * reach };
      return { from, to: project(framing, from.x + across[index]! / side, from.y + down[index]! / side) };
    });
    if (round === MAX_ROUNDS || Math.max(...[...across, ...down].map(Math.abs)) < SETTLED) return pairs;
    framing = fitPerspective(pairs, recessionOf(pairs));
  }
}
