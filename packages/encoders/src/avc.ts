import type { StreamFormat } from '@wave-mezzanine/core';
import type { EncoderAdapter, Profile } from './adapter.js';

const PROFILES: Readonly<Record<Profile, readonly string[]>> = {
  fast: ['-preset', 'veryfast', '-crf', '3'],
  reference: ['-preset', 'slower', '-crf', '5'],
  lossless: ['-preset', 'veryfast', '-qp', '0'],
};

/** H.264, by x264. */
export const avcEncoder: EncoderAdapter = {
  name: 'H.264',
  encoder: 'libx264',
  videoArguments: (_format: StreamFormat, profile: Profile): readonly string[] => PROFILES[profile],
};
