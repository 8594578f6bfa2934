import { type Size, total } from '@wave-mezzanine/core';
import { eyeRectangle, type Rectangle, type StereoPacking } from '../format/packing.js';
import type { Projection } from '../format/projection.js';
import type { RankedRegion } from '../format/signalling.js';
import { withBothEyes } from '../stereo.js';

/** A part of the sphere that is coded as a stream of its own. Its size is the coded one. */
export interface Tile extends Size {
  /** Of its track. */
  readonly id: number;
  /** Where it lies in the projected picture, which holds both eyes. */
  readonly projected: Rectangle;
  readonly eye: number;
}

/** Tiles that lie one above another in one tile of the merged HEVC picture. */
export type Stack = readonly Tile[];

/** One way to join tiles into a picture: what an extractor track makes. */
export interface Merge {
  /** Of its track. */
  readonly id: number;
  /** For file names. Empty where it is the only one. */
  readonly name: string;
  readonly rows: readonly (readonly Stack[])[];
  /** Where the picture is sharpest, best first. Sizes are of one eye. Empty where all tiles are alike. */
  readonly ranking: readonly RankedRegion[];
}

export interface Layout {
  readonly projection: Projection;
  readonly stereo: StereoPacking | undefined;
  /** The projected picture at its highest resolution. */
  readonly projected: Size;
  readonly tiles: readonly Tile[];
  readonly merges: readonly Merge[];
  /** How many pixels at each edge of a tile are coded and never shown. */
  readonly guardBand: number;
}

/** A layout for one eye. Tiles count from 1, and the merges go on from them. */
export type ViewLayout = Omit<Layout, 'stereo' | 'guardBand'>;

/** A tile, and its top left corner in the merged picture. */
export interface PlacedTile {
  readonly tile: Tile;
  readonly left: number;
  readonly top: number;
}

export const columnWidths = ({ rows }: Merge): number[] => rows[0]!.map(([tile]: Stack): number => tile!.width);

export const rowHeights = ({ rows }: Merge): number[] =>
  rows.map(([stack]: readonly Stack[]): number => total(stack!.map(({ height }: Tile): number => height)));

export const mergedSize = (merge: Merge): Size => ({
  width: total(columnWidths(merge)),
  height: total(rowHeights(merge)),
});

/** In the order of their slices. */
export function placedTiles(merge: Merge): PlacedTile[] {
  const [widths, heights, placed] = [columnWidths(merge), rowHeights(merge), [] as PlacedTile[]];
  for (const [row, stacks] of merge.rows.entries()) {
    for (const [column, stack] of stacks.entries()) {
      let top = total(heights.slice(0, row));
      for (const tile of stack) {
        placed.push({ tile, left: total(widths.slice(0, column)), top });
        top += tile.height;
      }
    }
  }
  return placed;
}

/** How many times smaller than the projected picture a tile is coded. */
export const reductionOf = ({ width, projected }: Tile): number => projected.width / width;

/** Gives a second eye its own tiles, which are numbered after the merges so that the first eye's keep their numbers. */
export function forEyes(view: ViewLayout, stereo: StereoPacking | undefined, guardBand: number): Layout {
  if (!stereo) return { ...view, stereo, guardBand };
  const projected = withBothEyes(view.projected, stereo);
  const { left, top } = eyeRectangle(stereo, 1, projected.width, projected.height);
  const twins = view.tiles.map((tile: Tile): Tile => ({
    ...tile,
    id: tile.id + view.tiles.length + view.merges.length,
    eye: 1,
    projected: { ...tile.projected, left: tile.projected.left + left, top: tile.projected.top + top },
  }));
  const twinRow = (row: readonly Stack[]): Stack[] =>
    row.map((stack: Stack): Stack => stack.map(({ id }: Tile): Tile => twins[id - 1]!));
  const merges = view.merges.map((merge: Merge): Merge => ({
    ...merge,
    rows:
      stereo === 'top-bottom'
        ? [...merge.rows, ...merge.rows.map(twinRow)]
        : merge.rows.map((row: readonly Stack[]): Stack[] => [...row, ...twinRow(row)]),
  }));
  return { ...view, stereo, guardBand, projected, tiles: [...view.tiles, ...twins], merges };
}
