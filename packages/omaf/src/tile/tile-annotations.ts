import type { Stage } from '@wave-mezzanine/core';
import { qrCode, syncFlash } from '@wave-mezzanine/overlays';
import { type Layout, reductionOf, type Tile } from '../layout/layout.js';
import { eyesIn } from '../stereo.js';
import type { TileJob } from './tile-streams.js';

/** About two pixels a module, below which a code does not survive coding. */
export const SMALLEST_CODE = 90;

export const holdsCode = ({ guardBand }: Layout, { width, height }: Tile): boolean =>
  Math.min(width, height) - 2 * guardBand >= SMALLEST_CODE;

/** The smallest code still reads at QP 42, and that of a 384-pixel tile at every QP. */
export const blursCode = ({ tile, qp }: TileJob): boolean => qp > 42 && Math.min(tile.width, tile.height) < 384;

/** Such as `T25-H32`: track 25, at the higher of its two resolutions, with QP 32. */
function tileLabel({ tiles, merges }: Layout, { tile, qp }: TileJob): string {
  const isFiner = (other: Tile): boolean =>
    other.projected.left === tile.projected.left &&
    other.projected.top === tile.projected.top &&
    reductionOf(other) < reductionOf(tile);
  return `T${tile.id}-${merges.length === 1 ? 'E' : tiles.some(isFiner) ? 'L' : 'H'}${qp}`;
}

/** `centre` is a share of the tile's width. */
type CodePlace = { readonly side: number; readonly top: number; readonly centre: number };

const middleSide = ({ width, height }: Tile): number => Math.max(SMALLEST_CODE, Math.min(width, height) / 2);

/** In degrees. It keeps clear of the compass directions. */
const HORIZON_CODE = { gap: 3, side: 19 };

/**
 * Away from the horizon an equirectangular picture bends on screen, until no reader can follow it. So a tile with an
 * edge on the horizon has two more codes there, if there is room.
 */
function horizonCodes({ projection, projected, stereo, guardBand }: Layout, tile: Tile): CodePlace[] {
  const view = eyesIn(projected, stereo)[tile.eye]!;
  const below = tile.projected.top - view.top - view.height / 2;
  if (projection === 'cubemap' || (below !== 0 && below !== -tile.projected.height)) return [];
  const perDegree = view.height / 180 / reductionOf(tile);
  const gap = Math.max(guardBand, Math.round(HORIZON_CODE.gap * perDegree));
  const room = (tile.height - middleSide(tile)) / 2 - gap;
  const side = Math.floor(Math.min(HORIZON_CODE.side * perDegree, room, tile.width / 2 - 2 * guardBand));
  const top = below === 0 ? gap : tile.height - gap - side;
  return side < SMALLEST_CODE ? [] : [0.25, 0.75].map((centre: number): CodePlace => ({ side, top, centre }));
}

export function annotationsOf(layout: Layout, job: TileJob): Stage[] {
  const { tile } = job;
  if (!holdsCode(layout, tile)) return [];
  const codeAt = ({ side, top, centre }: CodePlace): Stage => {
    const position = { x: centre - side / tile.width / 2, y: top / tile.height };
    return qrCode({ label: tileLabel(layout, job), positions: 1, size: side / tile.height, position });
  };
  const middle = { side: middleSide(tile), top: (tile.height - middleSide(tile)) / 2, centre: 0.5 };
  return [syncFlash(), ...[middle, ...horizonCodes(layout, tile)].map(codeAt)];
}
