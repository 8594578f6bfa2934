import { setImmediate } from 'node:timers/promises';
import {
  type JobControls,
  LIMITS,
  MezzanineError,
  parseSeconds,
  throwIfAborted,
  type TimeInput,
} from '@wave-mezzanine/core';
import { z } from 'zod';
import { blocksOf, type Sound } from '../sound.js';
import { FULL_SCALE_16 } from '../wav/wav-header.js';
import { filteredNoise, LOW_PASS, type NoiseSettings } from './filtered-noise.js';

/** The reference reflects three filter lengths at each end, and has no result for a noise that is no longer. */
const MIN_SAMPLES = 3 * LOW_PASS.taps + 1;

export const noiseSchema = z.object({
  seed: z.string().min(1).max(10_000),
  duration: z.union([z.number(), z.string()]).default(60),
  silentStart: z.boolean().default(false),
});

/** The samples in `duration`, within the limits. */
export function noiseLength(duration: TimeInput, sampleRate: number): number {
  const length = parseSeconds(duration, 'the duration').mul(sampleRate).floor().valueOf();
  if (length >= MIN_SAMPLES && length < LIMITS.maxHours * 3600 * sampleRate) return length;
  throw new MezzanineError(
    'LIMIT_EXCEEDED',
    `A duration of ${duration} gives ${length} samples, but noise must have at least ${MIN_SAMPLES} and last under ${LIMITS.maxHours} hours.`,
  );
}

/** WAVE's noise in the first of `channels`, on 16-bit steps. It is computed once here, to find its peak. */
export async function noiseSound(
  settings: NoiseSettings,
  channels: number,
  { signal, onProgress }: JobControls = {},
): Promise<Sound> {
  const { sampleRate, length } = settings;
  const unscaled = filteredNoise(settings);
  let peak = 0;
  for (const { start, count } of blocksOf(length)) {
    for (const sample of unscaled(start, count)) peak = Math.max(peak, Math.abs(sample));
    onProgress?.({ frames: start + count, totalFrames: length });
    await setImmediate();
    throwIfAborted(signal);
  }
  return {
    sampleRate,
    channels,
    length,
    read(start: number, count: number): Float32Array[] {
      const samples = unscaled(start, count);
      const output = Array.from({ length: channels }, (): Float32Array => new Float32Array(count));
      // Dividing first makes the peak exactly 1, so that truncation cannot take a step from it.
      for (let i = 0; i < count; i++)
        output[0]![i] = Math.trunc((samples[i]! / peak) * (FULL_SCALE_16 - 1)) / FULL_SCALE_16;
      return output;
    },
  };
}
