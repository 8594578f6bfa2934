import { mean, median, type Point, type Size } from '@wave-mezzanine/core';
import { flashRect } from '@wave-mezzanine/overlays';
import { contentPoint } from './framing.js';
import type { Perspective } from './perspective.js';
import type { LitCell } from './sampled-qr.js';
import type { Tile, View } from './view.js';

/** The colour that fills a start or an end frame. */
export interface Tint {
  readonly indicator: 'start' | 'end';
  /** Of its main component, 0 to 255. */
  readonly level: number;
}

const FLASH_PROBES = [0.32, 0.5, 0.68];
/** In shares of the frame, where no annotation is. */
const BARE_PLACES: readonly Point[] = [
  { x: 0.7, y: 0.06 },
  { x: 0.05, y: 0.3 },
  { x: 0.05, y: 0.7 },
  { x: 0.2, y: 0.93 },
  { x: 0.8, y: 0.93 },
  { x: 0.95, y: 0.7 },
];
/** Small, because the indicator colours are far from pure in an HDR signal. */
const MIN_TINT = 12;
const MAX_TINT_SPREAD = 24;

/**
 * The flash square of a picture that the content fills: 0 at the QR code's black and 1 at its white, which share its
 * transfer. NaN for anything that the square never is.
 */
export function flashLevel(
  view: View,
  framing: Perspective,
  content: Size,
  { black, white }: Omit<LitCell, 'cell'>,
): number {
  const square = flashRect(content);
  const levels: number[] = [];
  for (const down of FLASH_PROBES) {
    for (const across of FLASH_PROBES) {
      const { x, y } = contentPoint(
        framing,
        content,
        square.x + across * square.width,
        square.y + down * square.height,
      );
      for (const plane of view.overview) levels.push((plane.at(x, y) - black) / (white - black));
    }
  }
  return Math.max(...levels) - Math.min(...levels) > 0.5 ? NaN : mean(levels);
}

export function tintOf({ overview }: View, framing: Perspective, content: Size): Tint | undefined {
  const places = BARE_PLACES.map(({ x, y }: Point): Point =>
    contentPoint(framing, content, x * content.width, y * content.height),
  );
  const planes = overview.map((plane: Tile): number[] => places.map(({ x, y }: Point): number => plane.at(x, y)));
  const [red, green, blue] = planes.map(median) as [number, number, number];
  const isEven = (levels: number[]): boolean => {
    const middle = median(levels);
    return levels.filter((level: number): boolean => Math.abs(level - middle) > MAX_TINT_SPREAD).length <= 1;
  };
  if (green - Math.max(red, blue) > MIN_TINT && planes.every(isEven)) return { indicator: 'start', level: green };
  if (red - Math.max(green, blue) > MIN_TINT && planes.every(isEven)) return { indicator: 'end', level: red };
  return undefined;
}
