import { SAMPLE_RATE } from '@wave-mezzanine/core';

const AAC_RATES = [8000, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 64_000, 88_200, 96_000];
/** The counts whose usual layout is one of AAC's standard ones. */
const AAC_CHANNELS = [1, 2, 4, 5, 6, 8];

/** A sound's own rate and channel count where AAC has them, and else 48 kHz or stereo. */
export function aacLayout(sampleRate: number, channels: number): { sampleRate: number; channels: number } {
  return {
    sampleRate: AAC_RATES.includes(sampleRate) ? sampleRate : SAMPLE_RATE,
    channels: AAC_CHANNELS.includes(channels) ? channels : 2,
  };
}
