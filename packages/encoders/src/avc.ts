import type { StreamFormat } from '@wave-mezzanine/core';
import type { EncoderAdapter, Profile } from './adapter.js';

// A fixed quantiser needs no look-ahead, and at this quality a search for modes and motion gains little.
const FAST_PARAMETERS: readonly string[] = [
  // The QR code's hard edges need the smallest blocks: without them it costs 1 dB and a quarter more bits.
  'partitions=i4x4',
  // The reference's slower preset spends about this much more on colour.
  'chroma-qp-offset=-3',
  // Whatever stands still keeps the quality of the key frame.
  'ipratio=2',
];

const PROFILES: Readonly<Record<Profile, readonly string[]>> = {
  fast: ['-preset', 'ultrafast', '-qp', '8', '-x264-params', FAST_PARAMETERS.join(':')],
  reference: ['-preset', 'slower', '-crf', '5'],
  lossless: ['-preset', 'ultrafast', '-qp', '0'],
};

/** H.264, by x264. */
export const avcEncoder: EncoderAdapter = {
  name: 'H.264',
  encoder: 'libx264',
  videoArguments: (_format: StreamFormat, profile: Profile): readonly string[] => PROFILES[profile],
};
