import { joinAnnexB } from '@wave-mezzanine/isobmff';
import type { StillImage } from '../../read/content.js';
import { pictureFormatOf } from '../../read/picture-layout.js';
import type { Decoders } from './decoders.js';

/** Decodes an image's parts onto one canvas, which is reduced where a side would be longer than `longestSide`. */
export async function decodeStill(
  image: StillImage,
  decoders: Decoders,
  longestSide: number,
): Promise<OffscreenCanvas> {
  const scale = Math.min(1, longestSide / Math.max(image.width, image.height));
  const canvas = new OffscreenCanvas(Math.round(scale * image.width), Math.round(scale * image.height));
  const context = canvas.getContext('2d')!;
  try {
    for (const [index, part] of image.parts.entries()) {
      const units = [...part.video.nalUnits, ...(await part.units())];
      const format = { ...pictureFormatOf(units), codecs: part.codecs };
      // On whole pixels, so that no seam shows.
      const edge = (count: number, side: number): number => Math.round(count * side * scale);
      const [column, row] = [index % image.columns, Math.floor(index / image.columns)];
      const [left, top] = [edge(column, part.width), edge(row, part.height)];
      let isDrawn = false;
      const decoder = await decoders.for(format);
      decoder.configure(format, (frame: VideoFrame): void => {
        context.drawImage(frame, left, top, edge(column + 1, part.width) - left, edge(row + 1, part.height) - top);
        frame.close();
        isDrawn = true;
      });
      await decoder.decode({ data: joinAnnexB(units), timestamp: index, isSync: true });
      await decoder.flush();
      if (!isDrawn) throw new Error('The decoder gave no picture.');
    }
  } catch (error) {
    if (decoders.fallBackAfter(error)) return decodeStill(image, decoders, longestSide);
    throw error;
  }
  return canvas;
}
