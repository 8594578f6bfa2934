import {
  type ColourSpace,
  invalidOption,
  isHdrOrWideGamut,
  MezzanineError,
  nearestPixelFormat,
  PIXEL_FORMATS,
  type PixelFormat,
  pixelLayout,
} from '@wave-mezzanine/core';
import { encoderPixelFormats, requireFeatures } from '@wave-mezzanine/media';
import { z } from 'zod';
import type { EncoderAdapter, SemiPlanarFormat } from './adapter.js';
import { avcEncoder } from './avc.js';
import { hevcEncoder } from './hevc.js';

/** `auto` is AVC for BT.709, and HEVC for HDR and for every other matrix. */
export type Codec = 'auto' | 'avc' | 'hevc' | EncoderAdapter;

function isCodec(value: unknown): boolean {
  if (typeof value === 'string') return ['auto', 'avc', 'hevc'].includes(value);
  const adapter = value as Partial<EncoderAdapter> | null;
  return (
    typeof adapter?.name === 'string' &&
    typeof adapter.encoder === 'string' &&
    typeof adapter.videoArguments === 'function'
  );
}

export const encodingSchema = z.object({
  codec: z
    .custom<Codec>(isCodec, 'expected auto, avc, hevc, or an adapter with name, encoder and videoArguments')
    .default('auto'),
  profile: z.enum(['fast', 'reference', 'lossless']).default('fast'),
});

export function chooseEncoder(codec: Codec, colour: ColourSpace): EncoderAdapter {
  if (typeof codec === 'object') return codec;
  const needsHevc = colour.matrix !== 'bt709' || isHdrOrWideGamut(colour);
  return codec === 'hevc' || (codec === 'auto' && needsHevc) ? hevcEncoder : avcEncoder;
}

/** The stream formats that hold the same samples. */
const PLANAR_TWINS: Readonly<Record<SemiPlanarFormat, PixelFormat>> = { nv12: 'yuv420p', p010le: 'yuv420p10le' };

function planarTwin(name: PixelFormat | SemiPlanarFormat): PixelFormat {
  const planar = PLANAR_TWINS[name as SemiPlanarFormat] ?? name;
  if (PIXEL_FORMATS.includes(planar)) return planar;
  throw invalidOption("an adapter's pixel format", 'nv12, p010le, or planar YUV such as yuv420p', name);
}

/** The layout in which the encoder gets the samples of a format that it has accepted. */
export function layoutFor({ pixelFormats }: EncoderAdapter, accepted: PixelFormat): PixelFormat | SemiPlanarFormat {
  return (
    pixelFormats?.find((name: PixelFormat | SemiPlanarFormat): boolean => planarTwin(name) === accepted) ?? accepted
  );
}

/** Checks that FFmpeg has the adapter's encoder, and gives the nearest format to `wanted` that it takes. */
export async function acceptedPixelFormat(adapter: EncoderAdapter, wanted: PixelFormat): Promise<PixelFormat> {
  await requireFeatures('encoders', [adapter.encoder, ...(adapter.audioArguments ? [] : ['aac'])]);
  // Every build of these two takes all 8-bit formats, which spares most jobs a run of FFmpeg.
  if (pixelLayout(wanted).bitDepth === 8 && (adapter === avcEncoder || adapter === hevcEncoder)) return wanted;
  const offered = adapter.pixelFormats?.map(planarTwin) ?? (await encoderPixelFormats(adapter.encoder)) ?? [wanted];
  const accepted = nearestPixelFormat(wanted, offered);
  if (accepted) return accepted;
  throw new MezzanineError('FFMPEG_LACKS_FEATURE', `The encoder ${adapter.encoder} takes no planar YUV format.`, {
    remedy: "For a hardware encoder, give the adapter pixelFormats: ['nv12', 'p010le'].",
  });
}
