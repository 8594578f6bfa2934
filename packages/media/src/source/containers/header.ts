import type { Rect, Size } from '@wave-mezzanine/core';
import { withFile } from '../../files/input-file.js';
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

export async function readHeader(path: string, container: string): Promise<ContainerHeader> {
  if (container.startsWith('mov')) return withFile(path, readMp4Header);
  return container.startsWith('matroska') ? withFile(path, readMatroskaHeader) : {};
}
