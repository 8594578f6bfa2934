import { isHdr, LUMA_WEIGHTS } from '../format/colour-space.js';
import { type PixelLayout, pixelLayout } from '../format/pixel-format.js';
import type { StreamFormat } from '../format/stream-format.js';
import { type Colour, parseColour, type Triple } from './colour.js';
import { clampUnit, hdrToSrgb, mapTriple, srgbToHdr } from './hdr-mapping.js';

/** A colour as a stream's Y, Cb and Cr codes, with alpha from 0 to 255. */
export interface Ink {
  readonly codes: Triple;
  readonly alpha: number;
}

const MAX_REMEMBERED_INKS = 256;

/** Converts between sRGB and the code values of one stream. */
export class Palette {
  readonly layout: PixelLayout;
  private readonly inks = new Map<string, Ink>();
  private readonly weights: readonly [number, number];
  private readonly hdr: boolean;
  private readonly max: number;
  private readonly black: number;
  private readonly lumaSpan: number;
  private readonly chromaSpan: number;
  private readonly neutral: number;

  constructor(private readonly format: StreamFormat) {
    this.layout = pixelLayout(format.pixelFormat);
    this.weights = LUMA_WEIGHTS[format.colour.matrix]!;
    this.hdr = isHdr(format.colour);
    const scale = 2 ** (this.layout.bitDepth - 8);
    const full = format.colour.range === 'full';
    this.max = 256 * scale - 1;
    this.black = full ? 0 : 16 * scale;
    this.lumaSpan = full ? this.max : 219 * scale;
    this.chromaSpan = full ? this.max : 224 * scale;
    this.neutral = 128 * scale;
  }

  ink(colour: Colour): Ink {
    const key = String(colour);
    let ink = this.inks.get(key);
    if (!ink) {
      const { rgb, alpha } = parseColour(colour);
      ink = { codes: this.toCodes(rgb), alpha: Math.round(alpha * 255) };
      if (this.inks.size === MAX_REMEMBERED_INKS) this.inks.clear();
      this.inks.set(key, ink);
    }
    return ink;
  }

  /** From sRGB, 0 to 255. */
  toCodes(rgb: Triple): Triple {
    const unit = mapTriple(rgb, (value: number): number => value / 255);
    const [red, green, blue] = this.hdr ? srgbToHdr(unit, this.format.colour) : unit;
    const [kr, kb] = this.weights;
    const luma = kr * red + (1 - kr - kb) * green + kb * blue;
    const chroma = (difference: number): number =>
      Math.min(this.max, Math.round(this.neutral + (this.chromaSpan * difference) / 2));
    return [
      Math.round(this.black + this.lumaSpan * luma),
      chroma((blue - luma) / (1 - kb)),
      chroma((red - luma) / (1 - kr)),
    ];
  }

  /** To sRGB, 0 to 255. It writes into `rgb` at `offset`, since a whole frame would otherwise make millions of arrays. */
  writeRgb(y: number, cb: number, cr: number, rgb: Uint8ClampedArray, offset: number): void {
    const kr = this.weights[0];
    const kb = this.weights[1];
    const luma = (y - this.black) / this.lumaSpan;
    const red = luma + (2 * (1 - kr) * (cr - this.neutral)) / this.chromaSpan;
    const blue = luma + (2 * (1 - kb) * (cb - this.neutral)) / this.chromaSpan;
    const green = (luma - kr * red - kb * blue) / (1 - kr - kb);
    if (this.hdr) {
      const unit = hdrToSrgb(mapTriple([red, green, blue], clampUnit), this.format.colour);
      for (let channel = 0; channel < 3; channel++) rgb[offset + channel] = 255 * unit[channel]!;
    } else {
      rgb[offset] = 255 * red;
      rgb[offset + 1] = 255 * green;
      rgb[offset + 2] = 255 * blue;
    }
  }
}

const palettes = new WeakMap<StreamFormat, Palette>();

export function paletteOf(format: StreamFormat): Palette {
  let palette = palettes.get(format);
  if (!palette) palettes.set(format, (palette = new Palette(format)));
  return palette;
}
