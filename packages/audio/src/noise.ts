import {
  type AudioChunk,
  defineAudioStage,
  type ProcessAudio,
  type StageFactory,
  type StreamFormat,
  type TimeInput,
} from '@wave-mezzanine/core';
import type { z } from 'zod';
import { noiseLength, noiseSchema, noiseSound } from './noise/noise-sound.js';
import { looped, readInto } from './sound.js';

/** What decides WAVE's noise. */
export interface NoiseOptions {
  /** Any text, such as `PN01`. */
  readonly seed: string;
  /** The length of the noise, which also decides its level. Default: 60 s. */
  readonly duration?: TimeInput | undefined;
  /** Filters once, from rest, so that the noise rises out of silence. Default: false. */
  readonly silentStart?: boolean | undefined;
}

/**
 * Replaces the main track with WAVE's noise, in the first channel, looped. The samples are those of its WAV.
 *
 * @example
 * clip.pipe(noise({ seed: 'PN01', duration: 30 }));
 */
export const noise: StageFactory<NoiseOptions> = defineAudioStage({
  name: 'noise',
  options: noiseSchema.strict(),
  async setup({ sampleRate, audioTracks }: StreamFormat, options: z.output<typeof noiseSchema>): Promise<ProcessAudio> {
    const settings = { ...options, sampleRate, length: noiseLength(options.duration, sampleRate) };
    const sound = looped(await noiseSound(settings, audioTracks[0]?.channels ?? 1));
    return (channels: readonly Float32Array[], chunk: AudioChunk): Promise<void> =>
      readInto(channels, sound, chunk.startSample);
  },
});
