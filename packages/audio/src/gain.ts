import { defineAudioStage, type ProcessAudio, type StageFactory, type StreamFormat } from '@wave-mezzanine/core';
import { z } from 'zod';

/** Options of a gain stage. */
export interface GainOptions {
  /** What each sample is multiplied by. */
  readonly factor: number;
}

/**
 * Scales the main track. At 0.5, the loudest source still leaves room for the beeps that are mixed with it.
 *
 * @example
 * clip.pipe(gain({ factor: 0.5 }), syncBeeps());
 */
export const gain: StageFactory<GainOptions> = defineAudioStage({
  name: 'gain',
  options: z.strictObject({ factor: z.number().min(0) }),
  setup(_format: StreamFormat, { factor }: GainOptions): ProcessAudio {
    return (channels: readonly Float32Array[]): void => {
      for (const channel of channels) for (let i = 0; i < channel.length; i++) channel[i]! *= factor;
    };
  },
});
