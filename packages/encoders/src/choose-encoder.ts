import {
  type ColourSpace,
  isHdrOrWideGamut,
  MezzanineError,
  nearestPixelFormat,
  type PixelFormat,
} from '@wave-mezzanine/core';
import { encoderPixelFormats, requireFeatures } from '@wave-mezzanine/media';
import { z } from 'zod';
import type { EncoderAdapter } from './adapter.js';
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

/** Checks that FFmpeg has the adapter's encoder, and gives the nearest format to `wanted` that it takes. */
export async function acceptedPixelFormat(adapter: EncoderAdapter, wanted: PixelFormat): Promise<PixelFormat> {
  await requireFeatures('encoders', [adapter.encoder, ...(adapter.audioArguments ? [] : ['aac'])]);
  // Every build of these two takes 8-bit 4:2:0, which spares most jobs a run of FFmpeg.
  if (wanted === 'yuv420p' && (adapter === avcEncoder || adapter === hevcEncoder)) return wanted;
  const offered = adapter.pixelFormats ?? (await encoderPixelFormats(adapter.encoder)) ?? [wanted];
  const accepted = nearestPixelFormat(wanted, offered);
  if (accepted) return accepted;
  throw new MezzanineError('FFMPEG_LACKS_FEATURE', `The encoder ${adapter.encoder} takes no planar YUV format.`);
}
