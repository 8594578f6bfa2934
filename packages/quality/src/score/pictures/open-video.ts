import {
  type ColourSpace,
  isMezzanineError,
  MezzanineError,
  parseResolution,
  type ResolutionInput,
  sizeText,
} from '@wave-mezzanine/core';
import {
  damagedSource,
  inputArguments,
  inspectQuickly,
  pictureEstimateOf,
  type SourceInfo,
  statInput,
} from '@wave-mezzanine/media';
import type { VideoInput } from '@wave-mezzanine/verify';
import { parsePixelFormat, pictureBytes, type PictureFormat, withDepth } from './picture-format.js';

/** What a raw YUV file cannot say about itself. */
export interface RawOptions {
  /** Of raw files: `yuv420p`, `yuv422p` or `yuv444p`, with `10le`, `12le` or `16le` after it for more bits. */
  readonly pixelFormat?: string | undefined;
  /** Of raw files. */
  readonly size?: ResolutionInput | undefined;
}

export interface ScoredVideo extends Omit<VideoInput, 'pictureStream' | 'soundStream' | 'upright'>, PictureFormat {
  /** Unknown for a raw file. */
  readonly range: ColourSpace['range'] | undefined;
  /** Absent for a raw file. */
  readonly source: SourceInfo | undefined;
}

export const RAW_NAME = /\.(yuv|raw)$/i;
/** FFmpeg's names for formats of more than 12 bits a sample. */
const DEEPER_THAN_A_STREAM = /(14|16|32|48|64)[lb]e$/;

export function parseRawFormat({ pixelFormat, size }: RawOptions): PictureFormat | undefined {
  if (pixelFormat === undefined && size === undefined) return undefined;
  if (pixelFormat === undefined || size === undefined) {
    throw new MezzanineError('INVALID_OPTION', 'Raw YUV needs both a pixel format and a size.');
  }
  return { pixelFormat: parsePixelFormat(pixelFormat), size: parseResolution(size) };
}

function openRaw(path: string, bytes: number, format: PictureFormat | undefined): ScoredVideo {
  if (!format) {
    throw new MezzanineError('SOURCE_UNSUPPORTED', `"${path}" is raw YUV, which does not say its own format.`, {
      remedy: 'Give --pixel-format and --size.',
    });
  }
  const { size, pixelFormat } = format;
  const pictures = bytes / pictureBytes(format);
  if (!Number.isInteger(pictures) || pictures === 0) {
    const message = `"${path}" holds ${pictures.toFixed(2)} frames of ${sizeText(size)} ${pixelFormat}, not a whole number.`;
    throw new MezzanineError('SOURCE_DAMAGED', message, {
      remedy: 'Check the pixel format and the size, and that the file is whole.',
    });
  }
  return {
    ...format,
    path,
    input: ['-f', 'rawvideo', '-pixel_format', pixelFormat, '-video_size', sizeText(size), ...inputArguments(path)],
    displayAspect: size.width / size.height,
    pictureEstimate: pictures,
    range: undefined,
    source: undefined,
  };
}

/** A file is raw where its name says so, or where there is a `raw` format and FFmpeg finds no other in it. */
async function openVideo(
  path: string,
  role: string,
  raw: PictureFormat | undefined,
  signal: AbortSignal | undefined,
): Promise<ScoredVideo> {
  const { size: bytes } = await statInput(path, role);
  if (RAW_NAME.test(path)) return openRaw(path, bytes, raw);
  const source = await inspectQuickly(path, signal).catch((error: unknown): undefined => {
    if (raw && isMezzanineError(error) && error.code === 'SOURCE_UNSUPPORTED') return undefined;
    throw error;
  });
  if (!source) return openRaw(path, bytes, raw);
  if (source.timeline.truncated) throw damagedSource(path, source.timeline.length.valueOf());
  const { size, displayAspect, pixelFormat, colour } = source.picture;
  return {
    ...{ path, input: inputArguments(path), size, displayAspect },
    pictureEstimate: pictureEstimateOf(source),
    pixelFormat: DEEPER_THAN_A_STREAM.test(source.video.pix_fmt ?? '') ? withDepth(pixelFormat, 16) : pixelFormat,
    range: colour.range,
    source,
  };
}

/** What verify's decoder needs. That package is large, and a job of raw or short videos does without it. */
export async function inputOf(video: ScoredVideo): Promise<VideoInput> {
  return video.source ? (await import('@wave-mezzanine/verify')).videoInputOf(video.source) : video;
}

export type VideoOpener = typeof openVideo;

/** Opens each file of a job once, as many of its pairs share a reference. */
export function videoOpener(): VideoOpener {
  const opened = new Map<string, Promise<ScoredVideo>>();
  return (
    path: string,
    role: string,
    raw: PictureFormat | undefined,
    signal: AbortSignal | undefined,
  ): Promise<ScoredVideo> => {
    const key = JSON.stringify([path, role, raw]);
    if (!opened.has(key)) opened.set(key, openVideo(path, role, raw, signal));
    return opened.get(key)!;
  };
}
