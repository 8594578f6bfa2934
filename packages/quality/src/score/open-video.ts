import {
  type ColourSpace,
  invalidOption,
  isMezzanineError,
  MezzanineError,
  parseResolution,
  type PixelFormat,
  pixelFormatsUpTo,
  pixelLayout,
  type ResolutionInput,
  type Size,
  sizeText,
} from '@wave-mezzanine/core';
import { damagedSource, inputArguments, inspectSource, statInput } from '@wave-mezzanine/media';
import { type VideoInput, videoInputOf } from '@wave-mezzanine/verify';

/** What a raw YUV file cannot say about itself. */
export interface RawOptions {
  /** Of raw files: `yuv420p`, `yuv422p` or `yuv444p`, with `10le` or `12le` after it for more bits. */
  readonly pixelFormat?: string | undefined;
  /** Of raw files. */
  readonly size?: ResolutionInput | undefined;
}

export interface PictureFormat {
  readonly size: Size;
  readonly pixelFormat: PixelFormat;
}

export interface ScoredVideo extends VideoInput, PictureFormat {
  /** Unknown for a raw file. */
  readonly range: ColourSpace['range'] | undefined;
  readonly isRgb: boolean;
}

const RAW_NAME = /\.(yuv|raw)$/i;

/** The size may be odd, unlike a stream's. */
export function pictureBytes({ size: { width, height }, pixelFormat }: PictureFormat): number {
  const { shiftX, shiftY, bitDepth } = pixelLayout(pixelFormat);
  return (
    (width * height + 2 * Math.ceil(width / 2 ** shiftX) * Math.ceil(height / 2 ** shiftY)) * (bitDepth > 8 ? 2 : 1)
  );
}

export function parseRawFormat({ pixelFormat, size }: RawOptions): PictureFormat | undefined {
  if (pixelFormat === undefined && size === undefined) return undefined;
  if (pixelFormat === undefined || size === undefined) {
    throw new MezzanineError('INVALID_OPTION', 'Raw YUV needs both a pixel format and a size.');
  }
  const name = String(pixelFormat).trim().toLowerCase();
  const known = pixelFormatsUpTo(12).find((format: PixelFormat): boolean => format === name || format === `${name}le`);
  if (!known) throw invalidOption('the pixel format', `one of ${pixelFormatsUpTo(12).join(', ')}`, pixelFormat);
  return { pixelFormat: known, size: parseResolution(size) };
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
    isRgb: false,
  };
}

/** A file is raw where its name says so, or where there is a `raw` format and FFmpeg finds no other in it. */
export async function openVideo(
  path: string,
  role: string,
  raw: PictureFormat | undefined,
  signal: AbortSignal | undefined,
): Promise<ScoredVideo> {
  const { size: bytes } = await statInput(path, role);
  if (RAW_NAME.test(path)) return openRaw(path, bytes, raw);
  const source = await inspectSource(path, signal).catch((error: unknown): undefined => {
    if (raw && isMezzanineError(error) && error.code === 'SOURCE_UNSUPPORTED') return undefined;
    throw error;
  });
  if (!source) return openRaw(path, bytes, raw);
  if (source.timeline.truncated) throw damagedSource(path, source.timeline.length.valueOf());
  const { pixelFormat, colour, model } = source.picture;
  return { ...videoInputOf(source), pixelFormat, range: colour.range, isRgb: model === 'rgb' };
}
