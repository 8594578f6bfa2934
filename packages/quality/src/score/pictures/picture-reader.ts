import { open } from 'node:fs/promises';
import { throwIfAborted } from '@wave-mezzanine/core';
import { damagedSource } from '@wave-mezzanine/media';
import { type Conversion, conversionOf, type Shaping, type Target } from './conversion.js';
import type { Clip } from './decode-together.js';
import { inputOf, type ScoredVideo } from './open-video.js';
import { pictureBytes } from './picture-format.js';

/** Gives a file's pictures one after another. Close it however the reading ends. */
export interface PictureReader {
  /** Fills `target`, and gives the picture's time in seconds. Gives nothing at the end. */
  read(target: Uint8Array): Promise<number | undefined>;
  close(): Promise<void> | void;
}

/** A video, and what is done to its pictures before they are compared. */
export interface Side extends Shaping {
  /** Its pictures, where they have been decoded and shaped already. */
  readonly clip?: Clip | undefined;
  /** Leaves out or repeats pictures. */
  readonly retime?: ((reader: PictureReader) => PictureReader) | undefined;
}

/** What FFmpeg assumes of a raw file. */
export const RAW_RATE = 25;

/** Reads the start of every `stride` bytes, which is the luma where no more is wanted. */
async function readRaw(
  { path, times }: Pick<Clip, 'path'> & Partial<Clip>,
  stride: number,
  signal: AbortSignal | undefined,
): Promise<PictureReader> {
  const file = await open(path);
  let count = 0;
  return {
    async read(target: Uint8Array): Promise<number | undefined> {
      throwIfAborted(signal);
      const { bytesRead } = await file.read(target, 0, target.length, count * stride);
      if (bytesRead === 0) return undefined;
      const time = times?.[count] ?? count / RAW_RATE;
      if (bytesRead < target.length) throw damagedSource(path, time);
      count++;
      return time;
    },
    close: (): Promise<void> => file.close(),
  };
}

async function decode(video: ScoredVideo, conversion: Conversion, signal?: AbortSignal): Promise<PictureReader> {
  const { PictureDecoding } = await import('@wave-mezzanine/verify');
  const decoding = await PictureDecoding.start({ ...(await inputOf(video)), ...conversion, signal });
  return {
    async read(bytes: Uint8Array): Promise<number | undefined> {
      const more = await decoding.read(bytes);
      if (decoding.damage) throw damagedSource(video.path, decoding.damage.time, decoding.damage.log);
      return more ? decoding.time : undefined;
    },
    close: (): void => decoding.close(),
  };
}

function readerOf(side: Side, target: Target, signal: AbortSignal | undefined): Promise<PictureReader> {
  const { video, clip } = side;
  if (clip) return readRaw(clip, pictureBytes(target), signal);
  const conversion = conversionOf(side, target);
  return conversion ? decode(video, conversion, signal) : readRaw(video, pictureBytes(video), signal);
}

export async function openReader(side: Side, target: Target, signal: AbortSignal | undefined): Promise<PictureReader> {
  const reader = await readerOf(side, target, signal);
  return side.retime?.(reader) ?? reader;
}
