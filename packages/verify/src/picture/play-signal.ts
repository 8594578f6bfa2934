import { type QrReading, readQrCodes } from '@wave-mezzanine/overlays';
import { invertedSprite } from './searched-qr.js';
import type { Tile } from './view.js';

/** WAVE's test runner shows its status as JSON in a QR code, with the last thing that it did under `a`. */
const PLAY_ACTION = /^\{.*"a"\s*:\s*"play"/s;
/** The runner's code is large, so a search need not look at more rows than this. */
const MAX_ROWS = 540;

/** Whether the picture shows that the test runner has told the player to play. */
export async function showsPlayAction(tile: Tile): Promise<boolean> {
  const sprite = invertedSprite(tile, tile.covers, Math.min(tile.scale, MAX_ROWS / tile.covers.height));
  const codes = await readQrCodes(sprite, { tryRotate: false, tryDownscale: false });
  return codes.some(({ text }: QrReading): boolean => PLAY_ACTION.test(text));
}
