import { resampled, SOUND_LIMITS } from '@wave-mezzanine/audio';
import { abortError, MezzanineError, throwIfAborted, toMezzanineError } from '@wave-mezzanine/core';
import { z } from 'zod';
import type { Speech } from './speech-engine.js';
import type { SpeechSettings } from './speech-options.js';

/** Adds the speech to every channel of a stretch of sound that starts at sample `start`. */
export type AddSpeech = (channels: readonly Float32Array[], start: number) => void;

/** Engines start and end with a pause, which is cut where it stays below this share of the peak. */
const PAUSE_LEVEL = 0.01;

const speechSchema = z.object({
  samples: z.instanceof(Float32Array),
  sampleRate: z.number().min(SOUND_LIMITS.minSampleRate).max(SOUND_LIMITS.maxSampleRate),
});

const peakOf = (samples: Float32Array): number =>
  samples.reduce((peak: number, sample: number): number => Math.max(peak, Math.abs(sample)), 0);

/** A user's engine may pay no heed to the signal. */
async function untilAborted<Result>(work: Result | Promise<Result>, signal: AbortSignal | undefined): Promise<Result> {
  let abort = (): void => undefined;
  const aborted = new Promise<never>((_: unknown, reject: (error: Error) => void): void => {
    abort = (): void => reject(abortError(signal));
    if (signal?.aborted) abort();
  });
  signal?.addEventListener('abort', abort);
  return Promise.race([work, aborted]).finally((): void => signal?.removeEventListener('abort', abort));
}

async function speak({ engine, text, language }: SpeechSettings, signal: AbortSignal | undefined): Promise<Speech> {
  try {
    const speech = speechSchema.safeParse(
      await untilAborted(engine.speak({ text, language: language.tag, signal }), signal),
    );
    if (!speech.success) throw new Error('speak must give { samples: Float32Array, sampleRate: number }.');
    const peak = peakOf(speech.data.samples);
    if (peak === 0 || !Number.isFinite(peak)) throw new Error(`it gave no sound for "${text}".`);
    return speech.data;
  } catch (error) {
    throwIfAborted(signal);
    throw toMezzanineError(error, 'SPEECH_FAILED', `Speech engine ${engine.name}`);
  }
}

/** The words alone, at `sampleRate`, with their peak at full scale. */
async function utteranceOf({ samples, sampleRate: spokenRate }: Speech, sampleRate: number): Promise<Float32Array> {
  const floor = PAUSE_LEVEL * peakOf(samples);
  const audible = (sample: number): boolean => Math.abs(sample) > floor;
  const words = samples.subarray(samples.findIndex(audible), samples.findLastIndex(audible) + 1);
  const read = (start: number, count: number): Float32Array[] => [
    Float32Array.from({ length: count }, (_: unknown, i: number): number => words[start + i] ?? 0),
  ];
  const sound = resampled({ sampleRate: spokenRate, channels: 1, length: Infinity, read }, sampleRate);
  const utterance = (await sound.read(0, Math.ceil((words.length * sampleRate) / spokenRate)))[0]!;
  const peak = peakOf(utterance);
  return utterance.map((sample: number): number => sample / peak);
}

/** Speaks the text once, and gives a function that adds it at each interval. */
export async function repeatedSpeech(
  settings: SpeechSettings,
  sampleRate: number,
  signal?: AbortSignal,
): Promise<AddSpeech> {
  const utterance = await utteranceOf(await speak(settings, signal), sampleRate);
  const period = settings.interval * sampleRate;
  if (utterance.length > period) {
    const seconds = Math.ceil((10 * utterance.length) / sampleRate) / 10;
    throw new MezzanineError(
      'INVALID_OPTION',
      `"${settings.text}" takes ${seconds} s to say, which is more than the interval of ${settings.interval} s.`,
      { remedy: 'Give a longer interval, or a shorter text.' },
    );
  }
  return (channels: readonly Float32Array[], start: number): void => {
    const length = channels[0]?.length ?? 0;
    for (let turn = Math.floor(start / period); Math.round(turn * period) < start + length; turn++) {
      const offset = Math.round(turn * period) - start;
      const end = Math.min(length, offset + utterance.length);
      for (const channel of channels)
        for (let i = Math.max(0, offset); i < end; i++) channel[i]! += utterance[i - offset]!;
    }
  };
}
