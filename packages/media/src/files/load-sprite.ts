import {
  type CanvasContext,
  canvasLibrary,
  messageOf,
  MezzanineError,
  rasterise,
  type Size,
  type Sprite,
} from '@wave-mezzanine/core';
import { readInput } from './input-file.js';

/** Reads a PNG, JPEG, WebP or SVG file. With one side of `size` it keeps its shape; with both it is stretched. */
export async function loadSprite(path: string, size: Partial<Size> = {}): Promise<Sprite> {
  const bytes = await readInput(path, 'image');
  const image = await canvasLibrary()
    .loadImage(bytes)
    .catch((error: unknown): never => {
      throw new MezzanineError('INPUT_UNREADABLE', `"${path}" is not a readable image: ${messageOf(error)}`, {
        remedy: 'Use a PNG, JPEG, WebP or SVG file.',
      });
    });
  const aspect = image.width / image.height;
  const width = Math.max(1, Math.round(size.width ?? (size.height ?? image.height) * aspect));
  const height = Math.max(1, Math.round(size.height ?? width / aspect));
  return rasterise({ width, height }, (context: CanvasContext): void => {
    context.imageSmoothingQuality = 'high';
    context.drawImage(image, 0, 0, width, height);
  });
}
