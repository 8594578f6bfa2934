import type { StreamFormat } from '@wave-mezzanine/core';
import type { EncoderAdapter, Profile } from './adapter.js';

const FAST_PARAMETERS: readonly string[] = [
  // The QR code is back in its place every fourth frame, so that is the frame to predict from.
  ...['ref=4', 'bframes=0'],
  // Its hard edges need small transforms, and a real choice among them: else it takes more bits than the picture.
  ...['tu-inter-depth=3', 'limit-tu=1', 'rd=3', 'psy-rd=0'],
  // These save a little time, and lose nothing at this rate.
  ...['ctu=32', 'weightp=0'],
];

const PROFILES: Readonly<Record<Profile, { options: readonly string[]; parameters: readonly string[] }>> = {
  fast: { options: ['-preset', 'veryfast', '-crf', '2'], parameters: FAST_PARAMETERS },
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
