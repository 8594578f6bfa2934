import { invalidOption } from '../options.js';
import type { VideoFrame } from '../stream/video-frame.js';
import type { Sprite } from './images.js';
import { paletteOf } from './palette.js';
import type { Rect } from './rect.js';

function spriteOf({ format, planes: [luma, cb, cr] }: VideoFrame, { x, y, width, height }: Rect): Sprite {
  const palette = paletteOf(format);
  const { shiftX, shiftY } = palette.layout;
  const rgba = new Uint8ClampedArray(width * height * 4).fill(255);
  for (let row = y, offset = 0; row < y + height; row++) {
    for (let column = x; column < x + width; column++, offset += 4) {
      const chroma = (row >> shiftY) * cb.width + (column >> shiftX);
      palette.writeRgb(
        luma.samples[row * luma.width + column]!,
        cb.samples[chroma]!,
        cr.samples[chroma]!,
        rgba,
        offset,
      );
    }
  }
  return { width, height, rgba };
}

/** One pixel as sRGB, 0 to 255: the painter's conversion in reverse, so HDR graphics white reads as 255. */
export function pixelAt(frame: VideoFrame, x: number, y: number): readonly [red: number, green: number, blue: number] {
  const { width, height } = frame.format;
  if (!(x >= 0 && x < width && y >= 0 && y < height)) {
    throw invalidOption('the pixel', `a place within ${width}x${height}`, { x, y });
  }
  const { rgba } = spriteOf(frame, { x: Math.floor(x), y: Math.floor(y), width: 1, height: 1 });
  return [rgba[0]!, rgba[1]!, rgba[2]!];
}

/** The whole frame as sRGB. In HDR, what is brighter than graphics white is clipped. */
export function frameToSprite(frame: VideoFrame): Sprite {
  return spriteOf(frame, { x: 0, y: 0, width: frame.format.width, height: frame.format.height });
}
