import type { Size } from '@wave-mezzanine/core';
import type { RankedRegion } from '../format/signalling.js';
import { angleBetween, directionOf, type SphereRegion, wrapAzimuth } from '../format/sphere.js';
import type { Merge, Stack, Tile, ViewLayout } from './layout.js';
import { cubeRegion } from './sphere-regions.js';

/** How the sphere is cut into tiles, and how they are joined. */
export type TileLayout = 'cubemap' | 'equal' | '5k' | '6k';

const series = <Item>(length: number, make: (index: number) => Item): Item[] =>
  Array.from({ length }, (_: unknown, index: number): Item => make(index));

/** Tiles by rows, each a `cell` of the projected picture that is coded `reduction` times smaller. */
function tileGrid(firstId: number, grid: Size, cell: Size, reduction: number, top: number = 0): Tile[] {
  const { width, height } = cell;
  return series(grid.width * grid.height, (index: number): Tile => ({
    id: firstId + index,
    eye: 0,
    width: width / reduction,
    height: height / reduction,
    projected: {
      left: (index % grid.width) * width,
      top: top + Math.floor(index / grid.width) * height,
      width,
      height,
    },
  }));
}

/** A row of the merged picture: full-height tiles, and then half-height ones in stacks of two. */
function mergedRow(large: readonly Tile[], small: readonly Tile[]): Stack[] {
  const stacks = series(small.length / 2, (index: number): Stack => small.slice(2 * index, 2 * index + 2));
  return [...large.map((tile: Tile): Stack => [tile]), ...stacks];
}

function ranked(ranking: number, { width, height }: Size, reduction: number, region?: SphereRegion): RankedRegion {
  return { ranking, originalWidth: width / reduction, originalHeight: height / reduction, region };
}

function around(azimuth: number, elevation: number, azimuthRange: number, elevationRange: number): SphereRegion {
  return { azimuth: wrapAzimuth(azimuth), elevation, tilt: 0, azimuthRange, elevationRange };
}

/** Fraunhofer's: tracks 1 to 24 are low, 25 to 48 are high, and 49 to 72 each face one tile. */
function cubeMap(side: number): ViewLayout {
  const [projected, grid] = [
    { width: 6 * side, height: 4 * side },
    { width: 6, height: 4 },
  ];
  const cell = { width: side, height: side };
  const [low, high] = [tileGrid(1, grid, cell, 2), tileGrid(25, grid, cell, 1)];
  const centres = high.map((tile: Tile): SphereRegion => cubeRegion(tile.projected, projected));
  const merges = centres.map((gaze: SphereRegion, facing: number): Merge => {
    // Rounded, so that ties fall the same way at every size and on every machine.
    const distance = (index: number): number =>
      Math.round(100 * angleBetween(directionOf(gaze), directionOf(centres[index]!)));
    const order = series(24, Number).sort((a: number, b: number): number => distance(a) - distance(b));
    const four = (tiles: readonly Tile[], first: number): Tile[] =>
      order.slice(first, first + 4).map((index: number): Tile => tiles[index]!);
    return {
      id: 49 + facing,
      name: `cube_${facing + 1}`,
      rows: series(3, (row: number): Stack[] => mergedRow(four(high, 4 * row), four(low, 12 + 4 * row))),
      ranking: [ranked(1, projected, 1, around(gaze.azimuth, gaze.elevation, 90, 90)), ranked(2, projected, 2)],
    };
  });
  return { projection: 'cubemap', projected, tiles: [...low, ...high], merges };
}

/** Nokia's MultiQ: one resolution, and one merge that is the picture itself. */
function equal(side: number, grid: Size): ViewLayout {
  const tiles = tileGrid(1, grid, { width: side, height: side }, 1);
  const rows = series(grid.height, (row: number): Stack[] =>
    mergedRow(tiles.slice(row * grid.width, (row + 1) * grid.width), []),
  );
  return {
    projection: 'equirectangular',
    projected: { width: grid.width * side, height: grid.height * side },
    tiles,
    merges: [{ id: tiles.length + 1, name: '', rows, ranking: [] }],
  };
}

/** Nokia's 5K: half of the sphere is high. */
function fiveK(side: number): ViewLayout {
  const [projected, grid] = [
    { width: 4 * side, height: 2 * side },
    { width: 4, height: 2 },
  ];
  const cell = { width: side, height: side };
  const [low, high] = [tileGrid(1, grid, cell, 2), tileGrid(9, grid, cell, 1)];
  const merges = ['left', 'center', 'right', 'back'].map((name: string, first: number): Merge => {
    const at = (tiles: readonly Tile[], column: number, row: number): Tile => tiles[4 * row + ((first + column) % 4)]!;
    return {
      id: 17 + first,
      name: `5k_${name}`,
      rows: series(2, (row: number): Stack[] =>
        mergedRow([at(high, 0, row), at(high, 1, row)], [at(low, 2 + row, 0), at(low, 2 + row, 1)]),
      ),
      ranking: [ranked(1, projected, 1, around(90 - 90 * first, 0, 180, 180)), ranked(2, projected, 2)],
    };
  });
  return { projection: 'equirectangular', projected, tiles: [...low, ...high], merges };
}

/** Nokia's 6K: half of the band within 60° of the horizon is high, and one of the two caps is better than the other. */
function sixK(side: number): ViewLayout {
  const [projected, cap] = [{ width: 8 * side, height: 4 * side }, (2 * side) / 3];
  const band = (id: number, reduction: number): Tile[] =>
    tileGrid(id, { width: 8, height: 1 }, { width: side, height: 4 * cap }, reduction, cap);
  const caps = (id: number, reduction: number): Tile[][] =>
    series(2, (end: number): Tile[] =>
      tileGrid(id + 4 * end, { width: 4, height: 1 }, { width: 2 * side, height: cap }, reduction, 5 * cap * end),
    );
  const [low, high, lowCaps, highCaps] = [band(1, 2), band(9, 1), caps(17, 4), caps(25, 2)];
  const merges = series(16, (index: number): Merge => {
    const [first, end] = [index % 8, Math.floor(index / 8)];
    const four = (tiles: readonly Tile[], from: number): Tile[] =>
      series(4, (column: number): Tile => tiles[(first + from + column) % 8]!);
    const up = 1 - 2 * end;
    return {
      id: 33 + index,
      name: `6k_${first + 1}_${end === 0 ? 'top' : 'bottom'}`,
      rows: [mergedRow(four(high, 0), four(low, 4)), mergedRow(highCaps[end]!, lowCaps[1 - end]!)],
      ranking: [
        // It leans towards the better cap, so that a player that compares centres can tell the two merges apart.
        ranked(1, projected, 1, around(90 - 45 * first, 5 * up, 180, 110)),
        ranked(2, projected, 2, around(0, 75 * up, 360, 30)),
        ranked(4, projected, 4, around(0, -75 * up, 360, 30)),
        ranked(3, projected, 2),
      ],
    };
  });
  return { projection: 'equirectangular', projected, tiles: [low, high, lowCaps, highCaps].flat(2), merges };
}

interface LayoutKind {
  /** `side` is the width of a high tile. Only `equal` reads the grid. */
  readonly make: (side: number, grid: Size) => ViewLayout;
  readonly usualSide: number;
  /** Every tile's width and height is a multiple of `side` over this. */
  readonly divisor: number;
}

export const LAYOUTS: Readonly<Record<TileLayout, LayoutKind>> = {
  cubemap: { make: cubeMap, usualSide: 768, divisor: 2 },
  equal: { make: equal, usualSide: 768, divisor: 1 },
  '5k': { make: fiveK, usualSide: 1280, divisor: 2 },
  '6k': { make: sixK, usualSide: 768, divisor: 6 },
};
