import {
  type AudioChunk,
  type AudioHandler,
  defineAudioStage,
  type StageFactory,
  type StreamFormat,
} from '@wave-mezzanine/core';
import { z } from 'zod';
import { repeatedSpeech } from './repeated-speech.js';
import { type SpeechOptions, speechSchema, speechSettings } from './speech-options.js';

/** Options of the stage that adds a spoken track. */
export interface SpokenTrackOptions extends SpeechOptions {
  /** What the sum of the main track and the speech is multiplied by. Default: 0.5, at which it cannot clip. */
  readonly gain?: number | undefined;
}

const schema = speechSchema.extend({ gain: z.number().min(0).default(0.5) }).strict();

/**
 * Adds a track that is the main one mixed equally with speech. A stream's loudness is not known until it ends, so
 * this has a fixed gain where `addSecondAudio` measures one.
 *
 * @example
 * clip.pipe(syncBeeps(), spokenTrack({ text: 'Track two', interval: 5 }));
 */
export const spokenTrack: StageFactory<SpokenTrackOptions> = defineAudioStage({
  name: 'spoken-track',
  options: schema,
  async setup(format: StreamFormat, { gain, ...options }: z.output<typeof schema>): Promise<AudioHandler> {
    const settings = speechSettings('speech', options);
    const addSpeech = await repeatedSpeech(settings, format.sampleRate);
    return {
      addTrack: {
        channels: format.audioTracks[0]?.channels ?? 2,
        language: settings.language.code,
        title: settings.text,
      },
      process(channels: readonly Float32Array[], chunk: AudioChunk): void {
        addSpeech(channels, chunk.startSample);
        channels.forEach((channel: Float32Array, index: number): void => {
          const main = chunk.tracks[0]![index]!;
          for (let i = 0; i < channel.length; i++) channel[i] = gain * (channel[i]! + main[i]!);
        });
      },
    };
  },
});
