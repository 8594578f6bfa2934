import {
  type AudioChunk,
  type AudioHandler,
  defineAudioStage,
  type StageContext,
  type StageFactory,
  type StreamFormat,
} from '@wave-mezzanine/core';
import { z } from 'zod';
import { resampled } from './resample.js';
import { looped, readInto, type Sound, type SoundLayout } from './sound.js';
import { openWav, type WavSound } from './wav/read-wav.js';
import { remixed } from './wav/remix.js';

/** Options of the stage that loops a WAV. */
export interface LoopWavOptions {
  /** An uncompressed WAV, of any length, rate and channel count. */
  readonly path: string;
}

const layoutText = ({ channels, sampleRate }: SoundLayout): string =>
  `${channels} channel${channels > 1 ? 's' : ''} at ${sampleRate} Hz`;

/** A WAV without end, in `layout`. Says so where that changes its samples. */
export function endlessWav(wav: WavSound, layout: SoundLayout, context: StageContext): Sound {
  if (layoutText(wav) !== layoutText(layout)) {
    context.notify(`The WAV has ${layoutText(wav)}, and is converted to ${layoutText(layout)}.`, 'AUDIO_CONVERTED');
  }
  return resampled(looped(remixed(wav, layout.channels)), layout.sampleRate);
}

/**
 * Replaces the main track with a WAV, looped without a gap from the stream's first sample.
 *
 * @example
 * clip.pipe(qrCode({ label: 'L1' }), loopWav({ path: 'PN01.wav' }));
 */
export const loopWav: StageFactory<LoopWavOptions> = defineAudioStage({
  name: 'loop-wav',
  options: z.strictObject({ path: z.string().min(1) }),
  async setup(format: StreamFormat, { path }: LoopWavOptions, context: StageContext): Promise<AudioHandler> {
    const wav = await openWav(path);
    const layout = { sampleRate: format.sampleRate, channels: format.audioTracks[0]?.channels ?? wav.channels };
    const sound = endlessWav(wav, layout, context);
    return {
      process: (channels: readonly Float32Array[], chunk: AudioChunk): Promise<void> =>
        readInto(channels, sound, chunk.startSample),
      dispose: (): Promise<void> => wav.close(),
    };
  },
});
