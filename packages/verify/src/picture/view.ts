import type { Rect, Size } from '@wave-mezzanine/core';
import { bitPatternRect, waveQrGrid } from '@wave-mezzanine/overlays';
import type { GreyPicture } from './zbar.js';

/** How much of a picture a view keeps. */
interface Detail {
  /** Every other row is dropped for as long as a part has more. FFmpeg does that at no cost, unlike scaling. */
  readonly maxRows: number;
  /** What is then still longer is scaled down. */
  readonly maxSide: number;
  readonly scaler: string;
  /** The overview's height over its width. */
  readonly overviewShape: number;
  /** Stretches video's levels to run from 0 to 255. */
  readonly fullRange?: boolean;
}

/** At 1080p this fits a socket's buffer, so FFmpeg need not wait while a picture is being read. */
const CLOSE_UP: Detail = { maxRows: 520, maxSide: 564, scaler: 'neighbor', overviewShape: 0.26 };
const WHOLE: Detail = { maxRows: Infinity, maxSide: 1920, scaler: 'area', overviewShape: 9 / 16 };
const UNREDUCED: Detail = { ...WHOLE, maxSide: Infinity, fullRange: true };
const MIN_OVERVIEW = { width: 128, height: 48 };

/** One plane of a part of the picture. It is read in the picture's own coordinates, whatever its scale. */
export class Tile {
  private readonly scaleX: number;
  private readonly scaleY: number;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly stride: number,
    private readonly stored: Rect,
    readonly covers: Rect,
  ) {
    this.scaleX = stored.width / covers.width;
    this.scaleY = stored.height / covers.height;
  }

  /** Samples for each pixel of the picture. */
  get scale(): number {
    return this.scaleY;
  }

  /** Whether each sample is one pixel of the picture. */
  get unscaled(): boolean {
    return this.scaleX === 1 && this.scaleY === 1;
  }

  /** The level at a point, between the four samples around it. Beyond the tile it is that of the nearest edge. */
  at(x: number, y: number): number {
    const { bytes, stride, stored, covers } = this;
    const u = Math.max(0, Math.min(stored.width - 1.001, (x - covers.x) * this.scaleX - 0.5));
    const v = Math.max(0, Math.min(stored.height - 1.001, (y - covers.y) * this.scaleY - 0.5));
    const column = u | 0;
    const row = v | 0;
    const index = (stored.y + row) * stride + stored.x + column;
    const upper = bytes[index]! + (bytes[index + 1]! - bytes[index]!) * (u - column);
    const lower = bytes[index + stride]! + (bytes[index + stride + 1]! - bytes[index + stride]!) * (u - column);
    return upper + (lower - upper) * (v - row);
  }

  /** A copy of the samples of a part, which must lie within a tile that is not scaled. */
  copy(area: Rect): GreyPicture {
    const { bytes, stride, stored, covers } = this;
    const [width, height] = [Math.max(0, Math.floor(area.width)), Math.max(0, Math.floor(area.height))];
    const levels = new Uint8Array(width * height);
    for (let row = 0; row < height; row++) {
      const start = (stored.y + area.y - covers.y + row) * stride + stored.x + area.x - covers.x;
      levels.set(bytes.subarray(start, start + width), row * width);
    }
    return { width, height, levels };
  }
}

/** The parts of a picture that FFmpeg sends, stacked into one grey image. Each picture overwrites `bytes`. */
export interface View {
  readonly size: Size;
  readonly filters: string;
  readonly bytes: Uint8Array;
  readonly qr: Tile;
  readonly bitPattern: Tile;
  /** The whole picture, small, as red, green and blue. */
  readonly overview: readonly [Tile, Tile, Tile];
}

const even = (value: number): number => 2 * Math.floor(value / 2);

function stack(size: Size, parts: readonly Rect[], detail: Detail): View {
  const { maxRows, maxSide, scaler, overviewShape, fullRange } = detail;
  const halvings = ({ height }: Rect): number => Math.max(0, Math.ceil(Math.log2(height / maxRows)));
  const scaled = parts.map((part: Rect): Size => {
    const [width, height] = [part.width, part.height / 2 ** halvings(part)];
    const scale = Math.min(1, maxSide / Math.max(width, height));
    const rows = height < part.height ? height : height * scale;
    return { width: Math.max(2, even(width * scale + 0.5)), height: Math.max(2, even(rows + 0.5)) };
  });
  const small = Math.max(MIN_OVERVIEW.width, ...scaled.map(({ width }: Size): number => 2 * Math.ceil(width / 6)));
  const overview = { width: small, height: Math.max(MIN_OVERVIEW.height, even(small * overviewShape)) };
  const stride = 3 * small;
  const rows = scaled.reduce((sum: number, { height }: Size): number => sum + height, overview.height);
  const bytes = new Uint8Array(stride * rows);

  const labels = (name: string): string =>
    Array.from({ length: parts.length + 1 }, (_: unknown, index: number): string => `[${name}${index}]`).join('');
  const chains = [
    `split=${parts.length + 1}${labels('in')}`,
    `[in0]scale=${small}:${overview.height}:flags=${scaler},format=rgb24,extractplanes=r+g+b[r][g][b]`,
    '[r][g][b]hstack=3[tile0]',
  ];
  let y = overview.height;
  const tiles = parts.map((part: Rect, index: number): Tile => {
    const { width, height } = scaled[index]!;
    const filters = [
      `crop=${part.width}:${part.height}:${part.x}:${part.y}`,
      ...Array<string>(halvings(part)).fill('field'),
      `scale=${width}:${height}:flags=${scaler}${fullRange ? ':out_range=pc' : ''},format=yuv420p,extractplanes=y`,
      ...(width < stride ? [`pad=${stride}:${height}`] : []),
    ];
    chains.push(`[in${index + 1}]${filters.join(',')}[tile${index + 1}]`);
    y += height;
    // Each row that is kept is the first of those that it stands for, not their middle.
    const covers = { ...part, y: part.y - (2 ** halvings(part) - 1) / 2 };
    return new Tile(bytes, stride, { x: 0, y: y - height, width, height }, covers);
  });
  const plane = (index: number): Tile =>
    new Tile(bytes, stride, { x: index * small, y: 0, ...overview }, { x: 0, y: 0, ...size });
  return {
    size,
    filters: [...chains, `${labels('tile')}vstack=${parts.length + 1},format=gray`].join(';'),
    bytes,
    qr: tiles[0]!,
    bitPattern: tiles.at(-1)!,
    overview: [plane(0), plane(1), plane(2)],
  };
}

/** Everything, for a picture whose annotations could be anywhere. */
export function wholeView(size: Size): View {
  return stack(size, [{ x: 0, y: 0, ...size }], WHOLE);
}

/** Every pixel, in the shape that a screen shows. Pixels that are not square are stretched, and never squeezed. */
export function displayedView({ width, height }: Size, displayAspect: number): View {
  const size = {
    width: even(Math.max(width, height * displayAspect) + 1),
    height: even(Math.max(height, width / displayAspect) + 1),
  };
  return stack(size, [{ x: 0, y: 0, ...size }], UNREDUCED);
}

/** Only where a mezzanine of this shape has its codes. Whole pictures are costly to send. */
export function closeUpView(size: Size, content: Size): View {
  const inPicture = ({ x, y, width, height }: Rect, margin: number): Rect => {
    const [scaleX, scaleY] = [size.width / content.width, size.height / content.height];
    const [left, top] = [even(Math.max(0, (x - margin) * scaleX)), even(Math.max(0, (y - margin) * scaleY))];
    return {
      x: left,
      y: top,
      width: Math.min(size.width - left, 6 * Math.ceil(((x + width + margin) * scaleX - left) / 6)),
      height: Math.min(size.height - top, 8 * Math.ceil(((y + height + margin) * scaleY - top) / 8)),
    };
  };
  const { x, y, cell } = waveQrGrid(content, 4);
  const grid = inPicture({ x, y, width: 2 * cell, height: 2 * cell }, cell / 32);
  return stack(size, [grid, inPicture(bitPatternRect(content), content.height / 270)], CLOSE_UP);
}
