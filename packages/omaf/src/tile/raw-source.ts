import { open } from 'node:fs/promises';
import {
  bytesOf,
  createSource,
  invalidOption,
  MezzanineError,
  type Painter,
  parseFrameRate,
  parseSeconds,
  pixelLayout,
  type Plane,
  rateFraction,
  rateNumber,
  type Size,
  sizeText,
  type SourceHandler,
  type StreamFormat,
  type VideoFrame,
} from '@wave-mezzanine/core';
import { statInput } from '@wave-mezzanine/media';
import { findStereo } from '../find-stereo.js';
import { planeCutter } from '../stages/cut.js';
import { layoutFor, refuseOptions, type TileSettings } from './tile-options.js';
import { DEFAULT_RATE, durationFor, identityOf, sourceSizeFor, tileFormatFor, type TileSource } from './tile-source.js';

/** Frames of planar YUV, one after another. They are taken as BT.709 with limited range, at the job's rate. */
export async function rawSource(path: string, size: Size, settings: TileSettings): Promise<TileSource> {
  refuseOptions(settings, 'raw');
  const { pixelFormat: rawFormat = 'yuv420p', frameRate = DEFAULT_RATE, seek = 0 } = settings;
  const { shiftX, shiftY, bitDepth } = pixelLayout(rawFormat);
  if (size.width % 2 > 0 || size.height % 2 > 0) throw invalidOption('the size', 'even numbers', sizeText(size));
  const chroma = { width: size.width >> shiftX, height: size.height >> shiftY };
  const Samples = bitDepth > 8 ? Uint16Array : Uint8Array;
  const frameBytes = (size.width * size.height + 2 * chroma.width * chroma.height) * Samples.BYTES_PER_ELEMENT;
  const { size: bytes } = await statInput(path, 'source');
  const count = bytes / frameBytes;
  if (!Number.isInteger(count) || count === 0) {
    throw new MezzanineError(
      'SOURCE_DAMAGED',
      `"${path}" has ${bytes} bytes, which is not a whole number of ${sizeText(size)} ${rawFormat} frames.`,
      { remedy: 'Check --size and --pixel-format, which are only for raw YUV.' },
    );
  }
  const rate = parseFrameRate(frameRate);
  const first = parseSeconds(seek, 'the seek').mul(rateFraction(rate)).floor().valueOf();
  if (first >= count)
    throw new MezzanineError('SEEK_PAST_END', `The seek is to frame ${first + 1}, and "${path}" has ${count}.`);

  const layout = layoutFor(settings, findStereo(path, undefined, settings.stereo));
  const [resolution, pixelFormat] = [sourceSizeFor(layout), await tileFormatFor(rawFormat, settings)];
  const duration = settings.duration ?? durationFor((count - first) / rateNumber(rate), rate);
  const setup = async (format: StreamFormat): Promise<SourceHandler> => {
    const planes = [size, chroma, chroma].map(({ width, height }: Size): Plane => ({
      width,
      height,
      samples: new Samples(width * height),
    }));
    const window = { ...size, left: 0, top: 0 };
    const stretch = planeCutter({ window, within: size, resolution: format, pixelFormat }, rawFormat);
    const file = await open(path);
    return {
      async video(_painter: Painter, frame: VideoFrame): Promise<void> {
        const buffers = planes.map(({ samples }: Plane): Uint8Array => bytesOf(samples));
        const { bytesRead } = await file.readv(buffers, ((first + frame.index) % count) * frameBytes);
        if (bytesRead < frameBytes) throw new MezzanineError('SOURCE_DAMAGED', `"${path}" has become shorter.`);
        stretch(planes, frame.planes);
      },
      dispose: (): Promise<void> => file.close(),
    };
  };
  const clip = createSource({ resolution, pixelFormat, frameRate, duration }, setup);
  return { clip, layout, openSound: undefined, files: [path], identity: await identityOf(path) };
}
