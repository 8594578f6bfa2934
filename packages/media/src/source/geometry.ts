import type { Rect, Size } from '@wave-mezzanine/core';
import type { ContainerCrop } from './containers/header.js';

/** How the container says to turn and mirror the picture. */
export interface Orientation {
  readonly filters: readonly string[];
  /** Whether width and height change places. */
  readonly sideways: boolean;
}

/** How a stored picture becomes the one to show. */
export interface Geometry {
  /** Of the cropped and upright picture. */
  readonly size: Size;
  /** Width over height as displayed, after cropping, rotation and pixel shape. */
  readonly displayAspect: number;
  /** They crop the stored picture, and turn it upright. */
  readonly uprightFilters: readonly string[];
}

const ONE_DEGREE = Math.PI / 180;

/** From the first display matrix in ffprobe's side data. Its angle alone cannot tell a mirror from a turn. */
export function orientationOf(sideData: readonly Readonly<Record<string, unknown>>[]): Orientation {
  const matrix = sideData.find((entry: Record<string, unknown>): boolean => 'displaymatrix' in entry)?.[
    'displaymatrix'
  ];
  // It takes (x, y) to (ax + cy, bx + dy).
  const [a = 1, b = 0, , c = 0, d = 1] = (String(matrix).match(/(?<= )-?\d+\b(?!:)/g) ?? []).map(Number);
  const angle = Math.atan2(b, a);
  if (Math.abs(Math.sin(2 * angle)) > 2 * ONE_DEGREE)
    return { filters: [`rotate=${angle.toFixed(6)}`], sideways: false };
  if (Math.abs(b) <= Math.abs(a)) {
    return { filters: [...(a < 0 ? ['hflip'] : []), ...(d < 0 ? ['vflip'] : [])], sideways: false };
  }
  return { filters: [`transpose=${c < 0 ? 'clock' : 'cclock'}${b * c > 0 ? '_flip' : ''}`], sideways: true };
}

/** The crop as far as it lies within the picture, if it takes anything off. The codec may have done so already. */
function effective(crop: ContainerCrop | undefined, stored: Size): Rect | undefined {
  const asked = crop?.within(stored);
  if (!asked || !(asked.width >= 1 && asked.height >= 1)) return undefined;
  const [width, height] = [Math.min(asked.width, stored.width), Math.min(asked.height, stored.height)];
  if (width === stored.width && height === stored.height) return undefined;
  const inside = (offset: number, room: number): number => Math.max(0, Math.min(offset, room));
  return { x: inside(asked.x, stored.width - width), y: inside(asked.y, stored.height - height), width, height };
}

export function geometryOf(
  stored: Size,
  pixelAspect: number,
  crop: ContainerCrop | undefined,
  { filters, sideways }: Orientation,
): Geometry {
  const kept = effective(crop, stored);
  const { width, height } = kept ?? stored;
  const aspect = crop?.aspect ?? (width * pixelAspect) / height;
  return {
    size: sideways ? { width: height, height: width } : { width, height },
    displayAspect: sideways ? 1 / aspect : aspect,
    uprightFilters: [...(kept ? [`crop=${width}:${height}:${kept.x}:${kept.y}:exact=1`] : []), ...filters],
  };
}
