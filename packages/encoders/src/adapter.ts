import type { PixelFormat, StreamFormat } from '@wave-mezzanine/core';

/**
 * How hard the encoder works. `reference` is the setting of WAVE's Python scripts, `fast` is the quickest whose
 * PSNR is no lower than that, and `lossless` keeps every bit of the picture.
 */
export type Profile = 'fast' | 'reference' | 'lossless';

/** The layouts that hardware encoders take: 4:2:0 at 8 and at 10 bits, with Cb and Cr in one plane. */
export type SemiPlanarFormat = 'nv12' | 'p010le';

/** Tells `encode` how to run one of FFmpeg's video encoders. Pace, colour tags and files are taken care of. */
export interface EncoderAdapter {
  /** The codec as a mezzanine's JSON names it, such as `H.264`. */
  readonly name: string;
  /** FFmpeg's name for the encoder, such as `libx264`. */
  readonly encoder: string;
  /** FFmpeg's options for that encoder. `format` has the pixel format that it will be given. Throw to refuse it. */
  videoArguments(format: StreamFormat, profile: Profile): readonly string[];
  /** The formats to choose from. Default: all the planar ones that this build of the encoder takes. */
  readonly pixelFormats?: readonly (PixelFormat | SemiPlanarFormat)[];
  /** FFmpeg's options that must come before its input, such as those that open a device. */
  readonly inputArguments?: readonly string[];
  /** FFmpeg's filters between the frames, in their chosen format, and the encoder, such as `hwupload`. */
  readonly filters?: readonly string[];
  /** FFmpeg's name for the container. Default: `mp4` or `mov`, by the output's extension. */
  readonly container?: string;
  /** FFmpeg's options for the sound. Default: AAC at 320 kbit/s, or 160 for each channel where there are more than two. */
  readonly audioArguments?: readonly string[];
}
