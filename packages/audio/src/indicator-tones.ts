import {
  type AudioChunk,
  defineAudioStage,
  indicatorAt,
  type IndicatorOptions,
  indicatorSchema,
  type ProcessAudio,
  type StageFactory,
  type StreamFormat,
} from '@wave-mezzanine/core';
import { addTone } from './tone.js';

export const INDICATOR_TONE = { hertz: 1000, peak: 0.375 } as const;

/**
 * Replaces the sound of the first and last frames with a 1 kHz tone, as `startEndFrames` replaces their picture.
 *
 * @example
 * clip.pipe(startEndFrames(), indicatorTones());
 */
export const indicatorTones: StageFactory<IndicatorOptions> = defineAudioStage({
  name: 'indicator-tones',
  options: indicatorSchema,
  setup(format: StreamFormat, options: IndicatorOptions): ProcessAudio {
    return (channels: readonly Float32Array[], chunk: AudioChunk): void => {
      if (!indicatorAt(format, options, chunk.index)) return;
      for (const channel of channels) channel.fill(0);
      const duration = chunk.length / format.sampleRate;
      addTone(channels, chunk, { ...INDICATOR_TONE, centre: chunk.time + duration / 2, duration });
    };
  },
});
