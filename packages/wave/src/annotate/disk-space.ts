import { stat, statfs } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { frameByteLength, type JobControls, type StreamFormat } from '@wave-mezzanine/core';
import type { Profile } from '@wave-mezzanine/encoders';
import type { Annotation } from './annotation.js';

/** A video that is about to be made. */
export interface ComingVideo {
  readonly annotation: Annotation;
  readonly format: StreamFormat;
  readonly inPieces: boolean;
}

interface Disk {
  readonly folder: string;
  readonly device: number;
}

/** A generous guess at a video's size, as a share of its raw frames. Heavy grain can take more. */
const SHARE_OF_RAW: Readonly<Record<Profile, number>> = { fast: 0.25, reference: 0.2, lossless: 0.5 };

const bytesOfVideo = ({ annotation, format }: ComingVideo): number =>
  SHARE_OF_RAW[annotation.settings.profile] * frameByteLength(format) * format.frameCount;

const gigabytes = (bytes: number): string => `${(bytes / 1e9).toFixed(bytes < 1e9 ? 3 : 1)} GB`;

/** The nearest folder that exists already. */
async function diskOf(folder: string): Promise<Disk> {
  const found = await stat(folder).catch((): undefined => undefined);
  return found || dirname(folder) === folder ? { folder, device: found?.dev ?? 0 } : diskOf(dirname(folder));
}

/** Warns of each disk that may be too small for its videos. It cannot refuse, as their sizes depend on the pictures. */
export async function warnOfLowSpace(videos: readonly ComingVideo[], onNotice: JobControls['onNotice']): Promise<void> {
  const needs = new Map<number, { folder: string; finished: number; pieces: number }>();
  for (const video of videos) {
    const { folder, device } = await diskOf(dirname(resolve(video.annotation.output)));
    const need = needs.get(device) ?? { folder, finished: 0, pieces: 0 };
    need.finished += bytesOfVideo(video);
    // While it is joined, a stream is on the disk twice.
    if (video.inPieces) need.pieces = Math.max(need.pieces, bytesOfVideo(video));
    needs.set(device, need);
  }
  for (const { folder, finished, pieces } of needs.values()) {
    const disk = await statfs(folder).catch((): undefined => undefined);
    // Some network drives report no size.
    const free = disk?.blocks ? disk.bavail * disk.bsize : Infinity;
    if (finished + pieces <= free) continue;
    const ofPieces = pieces > 0 ? `, of which ${gigabytes(pieces)} is for pieces until they are joined` : '';
    onNotice?.({
      code: 'DISK_SPACE_LOW',
      message: `The disk of "${folder}" has ${gigabytes(free)} free, and this job may need ${gigabytes(finished + pieces)}${ofPieces}.`,
    });
  }
}
