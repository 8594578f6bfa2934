import type { Rectangle } from '../format/packing.js';
import type { PictureFormat } from './picture-layout.js';

/** Takes each picture in the order of presentation. Its memory is used again for the next. */
export type TakePicture = (picture: Uint8Array, index: number) => void | Promise<void>;

/** How many luma samples share a chroma sample, across and down, by `chroma_format_idc`. */
const SUBSAMPLING = [undefined, [2, 2], [2, 1], [1, 1]] as const;

export const bytesPerSample = ({ sps }: PictureFormat): number => (sps.lumaDepthMinus8 > 0 ? 2 : 1);

/** Where the rows of a part of a raw picture start and end, in bytes, plane after plane. */
export function rowsOf(
  format: PictureFormat,
  part: Rectangle = { ...format, left: 0, top: 0 },
): [start: number, end: number][] {
  const [chroma, size] = [SUBSAMPLING[format.sps.chromaFormat], bytesPerSample(format)];
  const rows: [number, number][] = [];
  let plane = 0;
  for (const [across, down] of [[1, 1] as const, ...(chroma ? [chroma, chroma] : [])]) {
    const stride = (size * format.width) / across;
    for (let row = part.top / down; row < (part.top + part.height) / down; row++) {
      const start = plane + row * stride + (size * part.left) / across;
      rows.push([start, start + (size * part.width) / across]);
    }
    plane += (stride * format.height) / down;
  }
  return rows;
}

/** Cuts a decoder's output into pictures, and gives how many there were. */
export async function readPictures(
  output: AsyncIterable<Buffer>,
  format: PictureFormat,
  take: TakePicture,
): Promise<number> {
  const picture = new Uint8Array(rowsOf(format).at(-1)![1]);
  let [count, filled] = [0, 0];
  for await (const chunk of output) {
    for (let at = 0; at < chunk.length;) {
      const copied = chunk.copy(picture, filled, at);
      at += copied;
      filled = (filled + copied) % picture.length;
      if (filled === 0) await take(picture, count++);
    }
  }
  return count;
}
