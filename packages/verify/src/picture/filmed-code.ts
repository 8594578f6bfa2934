import type { Point } from '@wave-mezzanine/core';
import { qrGridSide } from '@wave-mezzanine/overlays';
import type { PointPair } from './affine.js';
import { alignCode } from './align-code.js';
import { fitPerspective, type Perspective, project, recessionOf } from './perspective.js';
import { readSampledQr } from './sampled-qr.js';
import type { Tile } from './view.js';

/** In modules, nearest first. Aligning finds the lattice of modules, but a jolt or a bent lens can put it one out. */
export const SLIPS: readonly Point[] = [0, -1, 1]
  .flatMap((y: number): Point[] => [0, -1, 1].map((x: number): Point => ({ x, y })))
  .sort((a: Point, b: Point): number => Math.hypot(a.x, a.y) - Math.hypot(b.x, b.y));

/** Reads a code that is about where `framing` has it, and gives its exact place too. */
export async function readFilmedCode(
  tile: Tile,
  framing: Perspective,
  { cell, version }: { cell: number; version: number },
  slips: readonly Point[],
): Promise<{ text: string; place: PointPair[] } | undefined> {
  const aligned = alignCode(tile, framing, cell, version);
  const lattice = fitPerspective(aligned, recessionOf(aligned));
  const side = qrGridSide(version);
  for (const { x, y } of slips) {
    const place = aligned.map(({ from }: PointPair): PointPair => ({
      from,
      to: project(lattice, from.x + x / side, from.y + y / side),
    }));
    const text = await readSampledQr(tile, fitPerspective(place, lattice.recession), cell, version);
    if (text !== undefined) return { text, place };
  }
  return undefined;
}
