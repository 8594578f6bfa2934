import type { Point, Rect, Sprite } from '@wave-mezzanine/core';
import { parseQrPayload, type QrReading, readQrCodes } from '@wave-mezzanine/overlays';
import { CELLS } from './framing.js';
import { type Perspective, project } from './perspective.js';
import type { Tile } from './view.js';

/** One way of preparing a picture for the decoder. */
export interface Treatment {
  /** Enlarging helps with small modules, and reducing with noise. */
  readonly zoom: number;
  readonly binarizer: 'LocalAverage' | 'GlobalHistogram';
  /** Darkens the greys, which shrinks white modules that overexposure has made bleed. */
  readonly darken?: boolean;
}

export const TREATMENTS: readonly Treatment[] = [
  { zoom: 1, binarizer: 'LocalAverage' },
  { zoom: 2, binarizer: 'LocalAverage' },
  { zoom: 2, binarizer: 'LocalAverage', darken: true },
  { zoom: 0.5, binarizer: 'LocalAverage' },
  { zoom: 1, binarizer: 'GlobalHistogram' },
];
const MAX_PIXELS = 4_000_000;
/** In cells. It lets a hand-held camera move between two pictures. */
const GRID_MARGIN = 0.25;

/** The part of a tile around the QR grid. */
export function aroundGrid({ covers }: Tile, framing: Perspective): Rect {
  const reach = 2 + 2 * GRID_MARGIN;
  const corners = CELLS.map(({ x, y }: Point): Point =>
    project(framing, x * reach - GRID_MARGIN, y * reach - GRID_MARGIN),
  );
  const extent = (axis: keyof Point, length: number): [start: number, length: number] => {
    const places = corners.map((corner: Point): number => corner[axis]);
    const start = Math.floor(Math.max(covers[axis], Math.min(...places)));
    return [start, Math.min(covers[axis] + length, Math.max(...places)) - start];
  };
  const [[x, width], [y, height]] = [extent('x', covers.width), extent('y', covers.height)];
  return { x, y, width, height };
}

/** Dark on light, as the decoder expects. */
export function invertedSprite(tile: Tile, area: Rect, scale: number, darken: boolean = false): Sprite {
  const [width, height] = [Math.floor(area.width * scale), Math.floor(area.height * scale)];
  const pixels = new Uint32Array(width * height);
  const plain = scale === 1 && tile.unscaled ? tile.copy(area).levels : undefined;
  for (let y = 0, index = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const level = plain ? plain[index]! : tile.at(area.x + (x + 0.5) / scale, area.y + (y + 0.5) / scale) | 0;
      pixels[index++] = ~((darken ? (level * level * level) >> 16 : level) * 0x010101);
    }
  }
  return { width, height, rgba: new Uint8ClampedArray(pixels.buffer) };
}

/** The WAVE codes in `area`, with their corners in the picture's coordinates. Other codes in view are left out. */
export async function searchQr(tile: Tile, area: Rect, treatments: readonly Treatment[]): Promise<QrReading[]> {
  for (const { zoom, binarizer, darken } of treatments) {
    const scale = zoom * tile.scale;
    if (Math.min(area.width, area.height) * scale < 1 || area.width * area.height * scale ** 2 > MAX_PIXELS) continue;
    const readings = await readQrCodes(invertedSprite(tile, area, scale, darken), {
      binarizer,
      tryInvert: false,
      tryRotate: false,
    });
    const place = ({ x, y }: Point): Point => ({ x: area.x + x / scale, y: area.y + y / scale });
    const codes = readings
      .filter(({ text }: QrReading): boolean => parseQrPayload(text) !== undefined)
      .map(({ corners: [a, b, c, d], ...code }: QrReading): QrReading => ({
        ...code,
        corners: [place(a), place(b), place(c), place(d)],
      }));
    if (codes.length > 0) return codes;
  }
  return [];
}
