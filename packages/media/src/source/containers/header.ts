import type { Rect, Size } from '@wave-mezzanine/core';
import { type ReadAt, withFile } from '../../files/input-file.js';
import { readMatroskaHeader } from './matroska-header.js';
import { readMp4Header } from './mp4-header.js';

/** The part of the stored picture that the container says to show. */
export interface ContainerCrop {
  within(stored: Size): Rect;
  /** Width over height of that part as shown, where FFmpeg's pixel shape cannot be trusted for it. */
  readonly aspect: number | undefined;
}

/** What a container's header says, and some or all versions of ffprobe do not. */
export interface ContainerHeader {
  /** The file ends before its media does. */
  readonly cut?: boolean;
  readonly crop?: ContainerCrop | undefined;
  /** How long the last few pictures last, in the video's time base. */
  readonly lastDurations?: readonly number[];
}

const BLOCK_BYTES = 1 << 14;

/** A header is read in dozens of tiny pieces, and each read of a file is a trip to another thread. */
function inBlocks(read: ReadAt): ReadAt {
  let start = 0;
  let block: Buffer = Buffer.alloc(0);
  return async (position: number, length: number): Promise<Buffer> => {
    if (position < start || position + length > start + block.length)
      [start, block] = [position, await read(position, Math.max(length, BLOCK_BYTES))];
    return block.subarray(position - start, position - start + length);
  };
}

export async function readHeader(path: string, container: string): Promise<ContainerHeader> {
  if (!/^(mov|matroska)/.test(container)) return {};
  const parse = container.startsWith('mov') ? readMp4Header : readMatroskaHeader;
  return withFile(path, (read: ReadAt, size: number): Promise<ContainerHeader> => parse(inBlocks(read), size));
}
