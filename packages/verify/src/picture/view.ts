import type { Rect, Size } from '@wave-mezzanine/core';
import { bitPatternRect, waveQrGrid } from '@wave-mezzanine/overlays';

/** How much of a picture a view keeps. */
interface Detail {
  /** Every other row is dropped for as long as a part has more. FFmpeg does that at no cost, unlike scaling. */
  readonly maxRows: number;
  /** What is then still longer is scaled down. */
  readonly maxSide: number;
  readonly scaler: string;
  /** The overview's height over its width. */
  readonly overviewShape: number;
}

/** At 1080p this fits a socket's buffer, so FFmpeg need not wait while a picture is being read. */
const CLOSE_UP: Detail = { maxRows: 520, maxSide: 564, scaler: 'neighbor', overviewShape: 0.26 };
const WHOLE: Detail = { maxRows: Infinity, maxSide: 1920, scaler: 'area', overviewShape: 9 / 16 };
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

function stack(size: Size, parts: readonly Rect[], { maxRows, maxSide, scaler, overviewShape }: Detail): View {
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
      `scale=${width}:${height}:flags=${scaler},format=yuv420p,extractplanes=y`,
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
