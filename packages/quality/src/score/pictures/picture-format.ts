import { invalidOption, PIXEL_FORMATS, type PixelFormat, pixelLayout, type Size } from '@wave-mezzanine/core';

/** A stream's formats, and those of 16 bits, which can be scored but not painted on. */
export type ScoredPixelFormat = PixelFormat | `yuv${'420' | '422' | '444'}p16le`;

export interface PictureFormat {
  readonly size: Size;
  readonly pixelFormat: ScoredPixelFormat;
  /** The chroma planes are left out. */
  readonly lumaOnly?: boolean | undefined;
}

export type Samples = Uint8Array | Uint16Array;

const FORMATS: readonly ScoredPixelFormat[] = [...PIXEL_FORMATS, 'yuv420p16le', 'yuv422p16le', 'yuv444p16le'];

export function parsePixelFormat(input: unknown): ScoredPixelFormat {
  const name = String(input).trim().toLowerCase();
  const known = FORMATS.find((format: ScoredPixelFormat): boolean => format === name || format === `${name}le`);
  if (!known) throw invalidOption('the pixel format', `one of ${FORMATS.join(', ')}`, input);
  return known;
}

export const depthOf = (format: ScoredPixelFormat): number => pixelLayout(format as PixelFormat).bitDepth;

export const withDepth = (format: ScoredPixelFormat, depth: 10 | 16): ScoredPixelFormat =>
  `${format.slice(0, 'yuv420p'.length)}${depth}le` as ScoredPixelFormat;

export const sameSize = (a: Size, b: Size): boolean => a.width === b.width && a.height === b.height;

/** The size may be odd, unlike a stream's. */
export function chromaSize({ size: { width, height }, pixelFormat }: PictureFormat): Size {
  const { shiftX, shiftY } = pixelLayout(pixelFormat as PixelFormat);
  return { width: Math.ceil(width / 2 ** shiftX), height: Math.ceil(height / 2 ** shiftY) };
}

const area = ({ width, height }: Size): number => width * height;

export function pictureBytes(format: PictureFormat): number {
  const chroma = format.lumaOnly ? 0 : 2 * area(chromaSize(format));
  return (area(format.size) + chroma) * (depthOf(format.pixelFormat) > 8 ? 2 : 1);
}

export function samplesOf(bytes: Uint8Array, { pixelFormat }: PictureFormat): Samples {
  return depthOf(pixelFormat) > 8 ? new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2) : bytes;
}

export function planesOf(bytes: Uint8Array, format: PictureFormat): [luma: Samples, cb: Samples, cr: Samples] {
  const [samples, luma, chroma] = [samplesOf(bytes, format), area(format.size), area(chromaSize(format))];
  return [samples.subarray(0, luma), samples.subarray(luma, luma + chroma), samples.subarray(luma + chroma)];
}

/** A picture's luma with 8 bits. Deeper samples are reduced into `target`. */
export function lumaBytes(bytes: Uint8Array, format: PictureFormat, target?: Uint8Array): Uint8Array {
  const [[luma], shift] = [planesOf(bytes, format), depthOf(format.pixelFormat) - 8];
  if (luma instanceof Uint8Array) return luma;
  target ??= new Uint8Array(luma.length);
  for (let at = 0; at < luma.length; at++) target[at] = luma[at]! >> shift;
  return target;
}
