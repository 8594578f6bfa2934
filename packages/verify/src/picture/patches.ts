import { mean, median, type Point, type Size } from '@wave-mezzanine/core';
import { flashRect } from '@wave-mezzanine/overlays';
import type { Affine } from './affine.js';
import { contentPoint } from './framing.js';
import type { LitCell } from './sampled-qr.js';
import type { Tile, View } from './view.js';

/** `other` is anything that the flash square never is. */
export type FlashState = 'lit' | 'dark' | 'other';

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

/** Judges the flash square against the black and white of the QR code, which share its exposure and transfer. */
export function flashState(
  view: View,
  framing: Affine,
  content: Size,
  { black, white }: Omit<LitCell, 'cell'>,
): FlashState {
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
      if (!(x >= 0 && x < view.size.width && y >= 0 && y < view.size.height)) return 'other';
      for (const plane of view.overview) levels.push((plane.at(x, y) - black) / (white - black));
    }
  }
  if (Math.max(...levels) - Math.min(...levels) > 0.5) return 'other';
  return mean(levels) > 0.5 ? 'lit' : 'dark';
}

export function tintOf({ overview }: View, framing: Affine, content: Size): Tint | undefined {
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
