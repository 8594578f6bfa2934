import { closeSync, openSync, readSync } from 'node:fs';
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

/** Reads only the start of each picture where no more than its luma is wanted. */
async function readRaw(video: ScoredVideo, signal: AbortSignal | undefined): Promise<PictureReader> {
  const file = await open(video.path);
  let count = 0;
  return {
    async read(target: Uint8Array): Promise<number | undefined> {
      throwIfAborted(signal);
      const { bytesRead } = await file.read(target, 0, target.length, count * pictureBytes(video));
      if (bytesRead === 0) return undefined;
      if (bytesRead < target.length) throw damagedSource(video.path, count / RAW_RATE);
      return count++ / RAW_RATE;
    },
    close: (): Promise<void> => file.close(),
  };
}

/** A clip is small and has just been written, so reading it at once costs less than asking another thread to. */
function readClip({ path, times }: Clip, signal: AbortSignal | undefined): PictureReader {
  const file = openSync(path, 'r');
  let count = 0;
  return {
    read(target: Uint8Array): Promise<number | undefined> {
      throwIfAborted(signal);
      if (readSync(file, target) < target.length && count < times.length) throw damagedSource(path, times[count]!);
      return Promise.resolve(times[count++]);
    },
    close: (): void => closeSync(file),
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

export async function openReader(side: Side, target: Target, signal: AbortSignal | undefined): Promise<PictureReader> {
  const [{ video, clip, retime }, conversion] = [side, conversionOf(side, target)];
  const reader = clip
    ? readClip(clip, signal)
    : await (conversion ? decode(video, conversion, signal) : readRaw(video, signal));
  return retime?.(reader) ?? reader;
}
