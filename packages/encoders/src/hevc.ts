import type { StreamFormat } from '@wave-mezzanine/core';
import type { EncoderAdapter, Profile } from './adapter.js';

const FAST_PARAMETERS: readonly string[] = [
  // On a still picture the reference nears quantiser 0, and on a busy one 4 is finer than it. The rate factor goes
  // between the two by how busy each frame is. Weighing its blocks too would cost time, and PSNR.
  ...['crf=0', 'qcomp=0.5', 'qpmax=4', 'cutree=0', 'aq-mode=0'],
  // Changes too small to code add up, so key frames come often.
  'keyint=30',
  // The QR code is back in its place every fourth frame, so that is the frame to predict from.
  ...['ref=4', 'limit-refs=3', 'bframes=0'],
  // Its hard edges need small blocks, and deblocking would smear them. From level 5, a tree unit is at least 32 wide.
  ...['ctu=32', 'min-cu-size=8', 'max-tu-size=8', 'tu-inter-depth=3', 'no-deblock=1'],
  // These spend bits for PSNR alone. Keep the preset's rd=2: 1 splits more blocks, and is slower.
  ...['psy-rd=0', 'signhide=1'],
];

const PROFILES: Readonly<Record<Profile, { options: readonly string[]; parameters: readonly string[] }>> = {
  fast: { options: ['-preset', 'ultrafast'], parameters: FAST_PARAMETERS },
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
