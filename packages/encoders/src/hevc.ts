import type { StreamFormat } from '@wave-mezzanine/core';
import type { EncoderAdapter, Profile } from './adapter.js';

const PROFILES: Readonly<Record<Profile, { options: readonly string[]; parameters: readonly string[] }>> = {
  fast: { options: ['-preset', 'veryfast', '-crf', '2'], parameters: [] },
  reference: { options: ['-preset', 'slower', '-crf', '5'], parameters: [] },
  lossless: { options: ['-preset', 'veryfast'], parameters: ['lossless=1'] },
};

/** H.265, by x265, with HDR10's metadata where the stream has it. */
export const hevcEncoder: EncoderAdapter = {
  name: 'H.265',
  encoder: 'libx265',
  videoArguments({ colour }: StreamFormat, profile: Profile): readonly string[] {
    const parameters = [
      'log-level=error',
      // Older FFmpeg does not hand the range on.
      `range=${colour.range}`,
      ...PROFILES[profile].parameters,
      ...(colour.masteringDisplay ? [`master-display=${colour.masteringDisplay}`] : []),
      ...(colour.maxCll ? [`max-cll=${colour.maxCll}`] : []),
    ];
    // Apple's players refuse the default tag, hev1.
    return [...PROFILES[profile].options, '-x265-params', parameters.join(':'), '-tag:v', 'hvc1'];
  },
};
