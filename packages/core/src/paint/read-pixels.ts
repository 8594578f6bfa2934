import { invalidOption } from '../options.js';
import type { VideoFrame } from '../stream/video-frame.js';
import type { Triple } from './colour.js';
import type { Sprite } from './images.js';
import { type Palette, paletteOf } from './palette.js';

function rgbAt({ planes: [luma, cb, cr] }: VideoFrame, palette: Palette, x: number, y: number): Triple {
  const chroma = (y >> palette.layout.shiftY) * cb.width + (x >> palette.layout.shiftX);
  return palette.toRgb([luma.samples[y * luma.width + x]!, cb.samples[chroma]!, cr.samples[chroma]!]);
}

/** One pixel as sRGB, 0 to 255: the painter's conversion in reverse, so HDR graphics white reads as 255. */
export function pixelAt(frame: VideoFrame, x: number, y: number): readonly [red: number, green: number, blue: number] {
  const { width, height } = frame.format;
  if (!(x >= 0 && x < width && y >= 0 && y < height)) {
    throw invalidOption('the pixel', `a place within ${width}x${height}`, { x, y });
  }
  return rgbAt(frame, paletteOf(frame.format), Math.floor(x), Math.floor(y));
}

/** The whole frame as sRGB. In HDR, what is brighter than graphics white is clipped. */
export function frameToSprite(frame: VideoFrame): Sprite {
  const { width, height } = frame.format;
  const palette = paletteOf(frame.format);
  const rgba = new Uint8ClampedArray(width * height * 4).fill(255);
  for (let y = 0, offset = 0; y < height; y++) {
    for (let x = 0; x < width; x++, offset += 4) {
      const rgb = rgbAt(frame, palette, x, y);
      rgba[offset] = rgb[0];
      rgba[offset + 1] = rgb[1];
      rgba[offset + 2] = rgb[2];
    }
  }
  return { width, height, rgba };
}
