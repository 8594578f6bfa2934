import { type ReadAt, withFile } from './input-file.js';

export interface Mp4Box {
  readonly type: string;
  readonly position: number;
  /** Where its content starts, and where it ends. */
  readonly body: number;
  readonly end: number;
  /** Whether the file ends before the box does. */
  readonly cut: boolean;
}

/** The boxes that lie side by side from the byte `from` to the byte `to`. */
export async function boxesBetween(read: ReadAt, from: number, to: number): Promise<Mp4Box[]> {
  const boxes: Mp4Box[] = [];
  for (let position = from; position + 8 <= to;) {
    const header = await read(position, 16);
    const isLarge = header.readUInt32BE(0) === 1;
    const size = isLarge ? Number(header.readBigUInt64BE(8)) : header.readUInt32BE(0);
    // A size of 0 means the rest of the file.
    const end = size < 8 ? to : position + size;
    const type = header.toString('latin1', 4, 8);
    boxes.push({ type, position, body: position + (isLarge ? 16 : 8), end: Math.min(end, to), cut: end > to });
    position = end;
  }
  return boxes;
}

/** The outermost boxes of an MP4 or QuickTime file. */
export function readMp4Boxes(path: string): Promise<Mp4Box[]> {
  return withFile(path, (read: ReadAt, size: number): Promise<Mp4Box[]> => boxesBetween(read, 0, size));
}
