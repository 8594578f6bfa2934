import { open } from 'node:fs/promises';

export interface Mp4Box {
  readonly type: string;
  readonly position: number;
  /** Whether the file ends before the box does. */
  readonly cut: boolean;
}

/** The outermost boxes of an MP4 or QuickTime file. */
export async function readMp4Boxes(path: string): Promise<Mp4Box[]> {
  const file = await open(path);
  try {
    const { size: fileSize } = await file.stat();
    const header = Buffer.alloc(16);
    const boxes: Mp4Box[] = [];
    for (let position = 0; position + 8 <= fileSize;) {
      await file.read(header, 0, header.length, position);
      const size = header.readUInt32BE(0) === 1 ? Number(header.readBigUInt64BE(8)) : header.readUInt32BE(0);
      boxes.push({ type: header.toString('latin1', 4, 8), position, cut: position + size > fileSize });
      // A size of 0 means the rest of the file.
      if (size < 8) break;
      position += size;
    }
    return boxes;
  } finally {
    await file.close();
  }
}
