import { resolve } from 'node:path';
import {
  type Clip,
  fitInside,
  type FrameRateInput,
  invalidOption,
  LIMITS,
  parseFrameRate,
  parseSeconds,
  type PixelFormat,
  rateNumber,
  rounded,
  type Size,
  type TimeInput,
} from '@wave-mezzanine/core';
import { encoderPixelFormats, filesOf, inspectJobSource, openSource, statInput } from '@wave-mezzanine/media';
import { findStereo } from '../find-stereo.js';
import type { Layout } from '../layout/layout.js';
import { depthOf } from '../stages/cut.js';
import { encoderOf } from './encoder-arguments.js';
import { layoutFor, type TileSettings } from './tile-options.js';

/** An equirectangular clip of any shape, and how it is to be cut. */
export interface TileSource {
  readonly clip: Clip;
  readonly layout: Layout;
  /** Gives the sound at the least cost, where there is any. */
  readonly openSound: (() => Promise<Clip>) | undefined;
  /** Those that it is read from. */
  readonly files: readonly string[];
  /** Changes when the pictures would. Without it, a job cannot resume. */
  readonly identity: unknown;
}

export const DEFAULT_RATE = 30;

/** The size at which the source has as much detail as the layout can hold, within what a frame may be. */
export function sourceSizeFor({ projection, projected }: Layout, aspect?: number): Size {
  const needed = { ...projected, width: projection === 'cubemap' ? (projected.width * 4) / 3 : projected.width };
  const most = LIMITS.maxSide - (LIMITS.maxSide % 4);
  if (aspect === undefined) return { width: Math.min(most, needed.width), height: Math.min(most, needed.height) };
  // `openSource` keeps a picture's shape, and any bar that it added would be taken for a part of the sphere.
  const width = Math.min(Math.max(needed.width, needed.height * aspect), most, most * aspect);
  let size = fitInside(aspect, { width: 2 * Math.ceil(width / 2), height: most });
  for (let fitted = fitInside(aspect, size); fitted.width < size.width || fitted.height < size.height;)
    fitted = fitInside(aspect, (size = fitted));
  return { width: size.width, height: size.height };
}

/** OMAF's profiles have 4:2:0 at 8 or 10 bits. */
export async function tileFormatFor(source: PixelFormat, { motion }: TileSettings): Promise<PixelFormat> {
  if (depthOf(source) === 8) return 'yuv420p';
  return (await encoderPixelFormats(encoderOf(motion)))?.includes('yuv420p10le') ? 'yuv420p10le' : 'yuv420p';
}

/** A duration that holds just the frames that fit in so many seconds. */
export function durationFor(seconds: number, frameRate: FrameRateInput): TimeInput {
  const rate = rateNumber(parseFrameRate(frameRate));
  return ((Math.max(1, Math.floor(seconds * rate + 0.05)) + 0.5) / rate).toFixed(6);
}

export async function identityOf(path: string): Promise<unknown> {
  const { size, mtimeMs } = await statInput(path, 'source');
  return [resolve(path), size, mtimeMs];
}

export async function fileSource(path: string, settings: TileSettings, signal?: AbortSignal): Promise<TileSource> {
  if (settings.pixelFormat || /\.yuv$/i.test(path))
    throw invalidOption('the size of a raw source (--size)', 'WIDTHxHEIGHT', undefined);
  const { sourceColour, sourceRate, sourceAudio } = settings;
  const reading = { sourceColour, sourceRate, sourceAudio, signal };
  const source = await inspectJobSource(path, reading);
  const { video, audio, picture, timeline } = source;
  const layout = layoutFor(settings, findStereo(path, video, settings.stereo));
  const ownRate = Math.max(LIMITS.minFrameRate, Math.min(LIMITS.maxFrameRate, rounded(picture.rate, 3)));
  const { seek = 0, frameRate = timeline.still ? DEFAULT_RATE : ownRate } = settings;
  const rest = timeline.length.sub(parseSeconds(seek, 'the seek')).valueOf();
  const duration = settings.duration ?? (timeline.still ? undefined : durationFor(rest, frameRate));
  const open = (resolution: Size, pixelFormat?: PixelFormat): Promise<Clip> =>
    openSource(path, { ...reading, resolution, pixelFormat, frameRate, duration, seek });
  return {
    clip: await open(sourceSizeFor(layout, picture.displayAspect), await tileFormatFor(picture.pixelFormat, settings)),
    layout,
    openSound: audio.length > 0 ? (): Promise<Clip> => open({ width: 16, height: 16 }) : undefined,
    files: filesOf(source),
    identity: await Promise.all(filesOf(source).map(identityOf)),
  };
}
