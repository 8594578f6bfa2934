import { isHdr, type JobControls, parseOptions, type StreamFormat } from '@wave-mezzanine/core';
import type { Profile } from './adapter.js';
import { avcEncoder } from './avc.js';
import { acceptedPixelFormat, chooseEncoder, type Codec, encodingSchema } from './choose-encoder.js';
import { containerFor, type EncoderSettings } from './encoder-command.js';

/** How a stream is compressed. */
export interface EncodingOptions {
  /** Default: `auto`. */
  readonly codec?: Codec | undefined;
  /** Default: `fast`. */
  readonly profile?: Profile | undefined;
}

/** `path` is the output's, unless it is a stream. */
export async function settingsFor(
  format: StreamFormat,
  path: string | undefined,
  options: EncodingOptions & JobControls,
): Promise<EncoderSettings> {
  const { codec, profile } = parseOptions('encode', encodingSchema, options);
  const adapter = chooseEncoder(codec, format.colour);
  const pixelFormat = await acceptedPixelFormat(adapter, format.pixelFormat);
  if (pixelFormat !== format.pixelFormat) {
    options.onNotice?.({
      code: 'PIXEL_FORMAT_CONVERTED',
      message: `${adapter.encoder} does not take ${format.pixelFormat}, so it gets ${pixelFormat}.`,
    });
  }
  if (adapter === avcEncoder && isHdr(format.colour) && (format.colour.masteringDisplay ?? format.colour.maxCll)) {
    options.onNotice?.({
      code: 'HDR_METADATA_DROPPED',
      message: 'The H.264 stream does not carry the mastering display or the content light levels.',
    });
  }
  const container = adapter.container ?? (path === undefined ? 'mp4' : containerFor(path));
  return { adapter, profile, pixelFormat, container, seekable: path !== undefined };
}
