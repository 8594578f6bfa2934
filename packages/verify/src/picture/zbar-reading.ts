import type { PictureReader } from './picture-reader.js';
import { type Code, codeOf, type Reading } from './reading.js';
import { aroundGrid } from './searched-qr.js';
import type { Tile } from './view.js';
import { readWithZbar } from './zbar.js';

/**
 * A reading with the codes that WAVE's observation framework would have. It scans the whole picture, and in a
 * recording also the part around the codes. Our own reader still places the grid and the flash.
 */
export async function asZbarReads(ours: Reading, tile: Tile, { placement, framing }: PictureReader): Promise<Reading> {
  const texts = new Set(await readWithZbar(tile.copy(tile.covers)));
  if (placement === 'recorded') {
    const around = tile.copy(aroundGrid(tile, framing));
    if (around.levels.length > 0) for (const text of await readWithZbar(around)) texts.add(text);
  }
  const theirs = [...texts].flatMap((text: string): Code[] => codeOf(text, undefined));
  const among = (codes: readonly Code[], { label, number }: Code): boolean =>
    codes.some((code: Code): boolean => code.label === label && code.number === number);
  const codes = [
    ...ours.codes.filter((code: Code): boolean => among(theirs, code)),
    ...theirs.filter((code: Code): boolean => !among(ours.codes, code)),
  ];
  const refused = codes.length === 0 ? ours.codes[0] : undefined;
  return { ...ours, codes, refused, ruined: codes.length === 0 && (ours.ruined || refused !== undefined) };
}
