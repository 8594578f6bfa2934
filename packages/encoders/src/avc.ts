import type { StreamFormat } from '@wave-mezzanine/core';
import type { EncoderAdapter, Profile } from './adapter.js';

const FAST_PARAMETERS: readonly string[] = [
  // Deblocking smears the QR code's hard edges, which alone can cost 10 dB.
  'no-deblock=1',
  // The QR code is back in its place every fourth frame, so that is the frame to predict from.
  ...['ref=4', 'bframes=3', 'b-adapt=0'],
  // The reference's slower preset spends this much more on colour.
  'chroma-qp-offset=-2',
  // These cost little time, and keep the file near the reference's size.
  ...['mbtree=1', 'rc-lookahead=12', 'trellis=1', 'subme=2', '8x8dct=0', 'weightp=0', 'partitions=i4x4,p8x8'],
];

const PROFILES: Readonly<Record<Profile, readonly string[]>> = {
  fast: ['-preset', 'superfast', '-crf', '4.2', '-x264-params', FAST_PARAMETERS.join(':')],
  reference: ['-preset', 'slower', '-crf', '5'],
  lossless: ['-preset', 'veryfast', '-qp', '0'],
};

/** H.264, by x264. */
export const avcEncoder: EncoderAdapter = {
  name: 'H.264',
  encoder: 'libx264',
  videoArguments: (_format: StreamFormat, profile: Profile): readonly string[] => PROFILES[profile],
};
