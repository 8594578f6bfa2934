import { open } from 'node:fs/promises';
import { throwIfAborted } from '@wave-mezzanine/core';
import { damagedSource } from '@wave-mezzanine/media';
import { PictureDecoding } from '@wave-mezzanine/verify';
import type { ScoredVideo } from './open-video.js';
import { type PictureFormat, sameSize } from './picture-format.js';

/** Gives a file's pictures one after another. Close it however the reading ends. */
export interface PictureReader {
  /** Fills `target`, and gives the picture's time in seconds. Gives nothing at the end. */
  read(target: Uint8Array): Promise<number | undefined>;
  close(): Promise<void> | void;
}

/** A video, and what is done to its pictures before they are compared. */
export interface Side {
  readonly video: ScoredVideo;
  /** FFmpeg's name for the way to scale. Default: bicubic. */
  readonly resampling?: 'bicubic' | 'bilinear' | 'lanczos' | undefined;
  /** Filters that go before the scaling. They are built from numbers, and hold none of a user's text. */
  readonly reshape?: string | undefined;
  /** Leaves out or repeats pictures. */
  readonly retime?: ((reader: PictureReader) => PictureReader) | undefined;
}

/** What both videos are brought to. */
export type Target = PictureFormat & Pick<ScoredVideo, 'range'>;

/** What FFmpeg assumes of a raw file. */
export const RAW_RATE = 25;

async function readRaw(path: string, signal: AbortSignal | undefined): Promise<PictureReader> {
  const file = await open(path);
  let count = 0;
  return {
    async read(target: Uint8Array): Promise<number | undefined> {
      throwIfAborted(signal);
      const { bytesRead } = await file.read(target, 0, target.length, count * target.length);
      if (bytesRead === 0) return undefined;
      if (bytesRead < target.length) throw damagedSource(path, count / RAW_RATE);
      return count++ / RAW_RATE;
    },
    close: (): Promise<void> => file.close(),
  };
}

async function decode(side: Side, target: Target, signal: AbortSignal | undefined): Promise<PictureReader> {
  const { video, resampling = 'bicubic', reshape } = side;
  const scaling = [
    `:flags=${resampling}`,
    // A raw file is taken to have the other file's range.
    video.range && target.range ? `:out_range=${target.range === 'full' ? 'pc' : 'tv'}` : '',
    video.range === 'full' && !target.range ? ':out_range=pc' : '',
    video.source?.picture.model === 'rgb' ? ':out_color_matrix=bt709' : '',
  ].join('');
  const reshaping = reshape ? `${reshape},scale=${target.size.width}:${target.size.height}${scaling},` : '';
  const decoding = await PictureDecoding.start({
    ...video,
    size: reshape ? video.size : target.size,
    scaling,
    filters: `${reshaping}format=${target.pixelFormat}`,
    signal,
  });
  return {
    async read(bytes: Uint8Array): Promise<number | undefined> {
      const more = await decoding.read(bytes);
      if (decoding.damage) throw damagedSource(video.path, decoding.damage.time, decoding.damage.log);
      return more ? decoding.time : undefined;
    },
    close: (): void => decoding.close(),
  };
}

/** A raw file that needs no conversion is read here, as starting FFmpeg costs more than scoring a short clip. */
export async function openReader(side: Side, target: Target, signal: AbortSignal | undefined): Promise<PictureReader> {
  const { video, reshape, retime } = side;
  const isReady =
    !video.source && !reshape && video.pixelFormat === target.pixelFormat && sameSize(video.size, target.size);
  const reader = await (isReady ? readRaw(video.path, signal) : decode(side, target, signal));
  return retime?.(reader) ?? reader;
}
