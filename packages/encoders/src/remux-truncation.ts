import { open } from 'node:fs/promises';
import {
  damagedSource,
  type MezzanineError,
  type Packet,
  ratioValue,
  scanPackets,
  type SourceInfo,
} from '@wave-mezzanine/core';

/** Whether an MP4's media runs past the end of the file. Cut between two packets, FFmpeg copies it without a word. */
async function mediaBoxIsCut(path: string): Promise<boolean> {
  const file = await open(path);
  try {
    const { size: fileSize } = await file.stat();
    const header = Buffer.alloc(16);
    for (let position = 0; position + 8 <= fileSize;) {
      await file.read(header, 0, header.length, position);
      const size = header.readUInt32BE(0) === 1 ? Number(header.readBigUInt64BE(8)) : header.readUInt32BE(0);
      // A size of 0 means the rest of the file.
      if (size < 8) break;
      position += size;
      if (position > fileSize) return /^(mdat|moof)$/.test(header.toString('latin1', 4, 8));
    }
    return false;
  } finally {
    await file.close();
  }
}

export async function isTruncated({ path, container, timeline }: SourceInfo): Promise<boolean> {
  return timeline.truncated || (container.startsWith('mov') && (await mediaBoxIsCut(path)));
}

/** The error for a file that cannot be read to its end, with the time of its last readable picture. */
export async function truncationError(
  { path, video, timeline }: SourceInfo,
  signal: AbortSignal | undefined,
  log?: readonly string[],
): Promise<MezzanineError> {
  let last = 0;
  await scanPackets(path, { signal }, ({ stream, pts }: Packet): void => {
    if (stream === video.index && pts > last) last = pts;
  });
  return damagedSource(path, last * (ratioValue(video.time_base) ?? 0) - timeline.origin.valueOf(), log);
}
