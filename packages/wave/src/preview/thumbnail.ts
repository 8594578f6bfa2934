import {
  frameToSprite,
  type PixelFormat,
  type Plane,
  type Size,
  type Sprite,
  type VideoFrame,
} from '@wave-mezzanine/core';

/** Each sample is the mean of those that it covers, so that one-pixel lines still show. */
function shrinkPlane(plane: Plane, { width, height }: Size): Plane {
  const samples = new Uint16Array(width * height);
  for (let y = 0; y < height; y++) {
    const top = Math.floor((y * plane.height) / height);
    const bottom = Math.ceil(((y + 1) * plane.height) / height);
    for (let x = 0; x < width; x++) {
      const left = Math.floor((x * plane.width) / width);
      const right = Math.ceil(((x + 1) * plane.width) / width);
      let sum = 0;
      for (let row = top; row < bottom; row++) {
        for (let column = left; column < right; column++) sum += plane.samples[row * plane.width + column]!;
      }
      samples[y * width + x] = Math.round(sum / ((bottom - top) * (right - left)));
    }
  }
  return { width, height, samples };
}

/** A frame as sRGB, at a size no larger than its own. It shrinks first, as converting colour is the slow part. */
export function thumbnail(frame: VideoFrame, size: Size): Sprite {
  if (size.width === frame.format.width && size.height === frame.format.height) return frameToSprite(frame);
  const [luma, cb, cr] = frame.planes;
  const pixelFormat = frame.format.pixelFormat.replace(/42[02]/, '444') as PixelFormat;
  return frameToSprite({
    ...frame,
    format: { ...frame.format, ...size, pixelFormat },
    planes: [shrinkPlane(luma, size), shrinkPlane(cb, size), shrinkPlane(cr, size)],
  });
}
