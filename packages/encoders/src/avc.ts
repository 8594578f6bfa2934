import { pixelLayout, rateFraction, type StreamFormat } from '@wave-mezzanine/core';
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

/**
 * The quantiser from each frame rate up. The reference's rate factor is the finer the longer a frame is shown, and
 * below 15 fps it keeps a still picture almost without loss.
 */
const QUANTISERS: readonly (readonly [fromRate: number, quantiser: number])[] = [
  [59, 10],
  [48, 9],
  [29, 8],
  [23, 7],
  [14.9, 5],
  [0, 2],
];
/** x264's scale of quantisers starts this much finer with each bit beyond eight. Its rate factors do not. */
const STEPS_PER_BIT = 6;

function fastQuantiser({ frameRate, pixelFormat }: StreamFormat): number {
  const rate = rateFraction(frameRate).valueOf();
  const [, quantiser] = QUANTISERS.find(([fromRate]: readonly [number, number]): boolean => rate >= fromRate)!;
  return quantiser + STEPS_PER_BIT * (pixelLayout(pixelFormat).bitDepth - 8);
}

/** H.264, by x264. */
export const avcEncoder: EncoderAdapter = {
  name: 'H.264',
  encoder: 'libx264',
  videoArguments(format: StreamFormat, profile: Profile): readonly string[] {
    if (profile === 'reference') return ['-preset', 'slower', '-crf', '5'];
    if (profile === 'lossless') return ['-preset', 'ultrafast', '-qp', '0'];
    return ['-preset', 'ultrafast', '-qp', String(fastQuantiser(format)), '-x264-params', FAST_PARAMETERS.join(':')];
  },
};
