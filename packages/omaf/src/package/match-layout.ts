import { MezzanineError, type Size, sizeText } from '@wave-mezzanine/core';
import { hevcBlockSize } from '@wave-mezzanine/isobmff';
import { eyeRectangle, type Rectangle } from '../format/packing.js';
import { forEyes, type Layout, reductionOf, type Stack, type Tile } from '../layout/layout.js';
import { LAYOUTS } from '../layout/layouts.js';
import { packingOf } from '../stereo.js';
import type { Configuration } from './configuration.js';
import type { TiledInput } from './tiled-input.js';

/** Where one quality of a tile comes from. */
export interface TileOrigin {
  readonly tile: Tile;
  readonly input: TiledInput;
  readonly cell: Rectangle;
}

const misfit = (why: string): MezzanineError =>
  new MezzanineError('SOURCE_UNSUPPORTED', `The inputs do not fit the output mode: ${why}.`);

/** MultiQ keeps the inputs' own grid. */
function ownLayout({ projection, stereo: mode }: Configuration, { coding, cells, path }: TiledInput): Layout {
  const [stereo, { width, height }] = [packingOf(mode), coding.sps];
  const last = eyeRectangle(stereo, 1, width, height);
  let id = 0;
  const tileOf = (cell: Rectangle): Stack => {
    const eye = stereo && cell.left >= last.left && cell.top >= last.top ? 1 : 0;
    if (eye === 0 && (cell.left + cell.width > last.width || cell.top + cell.height > last.height))
      throw misfit(`a tile of "${path}" holds a part of each eye's view`);
    return [{ id: ++id, eye, width: cell.width, height: cell.height, projected: cell }];
  };
  if (projection === 'cubemap' && 2 * last.width !== 3 * last.height)
    throw misfit(`a cube map is 3 by 2 square faces, and "${path}" has ${sizeText(last)} for each eye`);
  const rows = cells.map((row: readonly Rectangle[]): Stack[] => row.map(tileOf));
  if (id > 255) throw misfit(`"${path}" has ${id} tiles, and OMAF can pack 255`);
  const merges = [{ id: id + 1, name: '', rows, ranking: [] }];
  return { projection, stereo, projected: { width, height }, tiles: rows.flat(2), merges, guardBand: 0 };
}

/** 5K and 6K take their size from the widest input, so they also hold at other sizes than their names say. */
function scaledLayout(mode: '5k' | '6k', { stereo }: Configuration, inputs: readonly TiledInput[]): Layout {
  const widthOf = ({ coding }: TiledInput): number => coding.sps.width;
  const widest = inputs.toSorted((a: TiledInput, b: TiledInput): number => widthOf(b) - widthOf(a))[0]!;
  const side = widest.cells[0]![0]!;
  const step = LAYOUTS[mode].divisor * hevcBlockSize(widest.coding.sps);
  if (side.width % step > 0)
    throw misfit(`the tiles of "${widest.path}" are ${side.width} pixels wide, which is not a multiple of ${step}`);
  return forEyes(LAYOUTS[mode].make(side.width, side), packingOf(stereo), 0);
}

/** The input's tile for each of `tiles`, which are alike. It is the whole picture, or cropped to just these. */
function cellsFor(tiles: readonly Tile[], { projected }: Layout, { coding, cells }: TiledInput): Rectangle[] {
  const reduction = reductionOf(tiles[0]!);
  const alike = cells.flat().filter((cell: Size): boolean => sizeText(cell) === sizeText(tiles[0]!));
  if (coding.sps.width * reduction !== projected.width) return [];
  if (coding.sps.height * reduction !== projected.height) return cells.flat().length === tiles.length ? alike : [];
  return tiles.flatMap(({ projected: place }: Tile): Rectangle[] =>
    alike.filter(
      ({ left, top }: Rectangle): boolean => left * reduction === place.left && top * reduction === place.top,
    ),
  );
}

/** Finds the layout, and the inputs of each tile by their sizes, the best first. */
export function matchLayout(
  configuration: Configuration,
  inputs: readonly TiledInput[],
): { layout: Layout; origins: TileOrigin[] } {
  const { mode } = configuration;
  const layout = mode === 'multiq' ? ownLayout(configuration, inputs[0]!) : scaledLayout(mode, configuration, inputs);
  const byRows = layout.tiles.toSorted(
    ({ projected: a }: Tile, { projected: b }: Tile): number => a.top - b.top || a.left - b.left,
  );
  const origins = [...new Set(byRows.map(sizeText))].flatMap((size: string): TileOrigin[] => {
    const tiles = byRows.filter((tile: Tile): boolean => sizeText(tile) === size);
    const found = inputs.flatMap((input: TiledInput): TileOrigin[] => {
      const cells = cellsFor(tiles, layout, input);
      if (cells.length !== tiles.length) return [];
      return tiles.map((tile: Tile, index: number): TileOrigin => ({ tile, input, cell: cells[index]! }));
    });
    const width = layout.projected.width / reductionOf(tiles[0]!);
    if (found.length === 0) throw misfit(`none has ${tiles.length} tiles of ${size} in a picture ${width} pixels wide`);
    return found;
  });
  for (const input of inputs) {
    const used = origins.filter((origin: TileOrigin): boolean => origin.input === input).length;
    if (used < (mode === 'multiq' ? layout.tiles.length : 1))
      throw misfit(`the size or the tiles of "${input.path}" do not go with those of the other inputs`);
  }
  return { layout, origins };
}
