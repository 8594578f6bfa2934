import {
  type AudioChunk,
  defineAudioStage,
  type ProcessAudio,
  type StageFactory,
  type StreamFormat,
  syncEventAt,
  type SyncOptions,
  syncSchedule,
  syncSchema,
  timeOfFrame,
} from '@wave-mezzanine/core';
import type { z } from 'zod';
import { addTone } from './tone.js';

export const BEEP = { hertz: 3000, peak: 0.25 } as const;

/**
 * Adds a 3 kHz beep, as long as each of `syncFlash` and centred on it.
 *
 * @example
 * clip.pipe(syncFlash(), gain({ factor: 0.5 }), syncBeeps());
 */
export const syncBeeps: StageFactory<SyncOptions> = defineAudioStage({
  name: 'sync-beeps',
  options: syncSchema,
  setup(format: StreamFormat, { windowLength }: z.output<typeof syncSchema>): ProcessAudio {
    const events = syncSchedule(format, windowLength);
    return (channels: readonly Float32Array[], chunk: AudioChunk): void => {
      const event = syncEventAt(events, chunk.index);
      if (!event) return;
      addTone(channels, chunk, {
        ...BEEP,
        centre: event.centre,
        duration: timeOfFrame(event.frameCount, format.frameRate).valueOf(),
      });
    };
  },
});
