import type { JobControls } from '@wave-mezzanine/core';

type Blocks = AsyncIterable<readonly Float32Array[]>;

const TARGET_DBFS = -23;
/** Samples above this are rounded off, so that they near full scale and do not pass it. */
const KNEE = 0.8;
/** Peaks that would be higher than this cannot be rounded off without harm to the words. */
const MAX_PEAK = 2;

/** The gain that brings a sound to −23 dBFS RMS, or as near as its peaks allow. */
export async function measureGain(blocks: Blocks, onNotice: JobControls['onNotice']): Promise<number> {
  let [energy, count, peak] = [0, 0, 0];
  for await (const channels of blocks) {
    for (const channel of channels) {
      const block = statisticsOf(channel);
      energy += block.energy;
      peak = Math.max(peak, block.peak);
      count += channel.length;
    }
  }
  const rms = Math.sqrt(energy / count);
  const gain = 10 ** (TARGET_DBFS / 20) / rms;
  if (gain * peak <= MAX_PEAK) return gain;
  const level = 20 * Math.log10((rms * MAX_PEAK) / peak);
  onNotice?.({
    code: 'LEVEL_LIMITED',
    message: `The second track is mostly silence, so it stays near ${level.toFixed(0)} dBFS RMS: at ${TARGET_DBFS} the speech would distort.`,
  });
  return MAX_PEAK / peak;
}

function statisticsOf(samples: Float32Array): { energy: number; peak: number } {
  let [energy, peak] = [0, 0];
  for (let i = 0; i < samples.length; i++) {
    energy += samples[i]! * samples[i]!;
    peak = Math.max(peak, Math.abs(samples[i]!));
  }
  return { energy, peak };
}

function amplify(samples: Float32Array, gain: number): void {
  for (let i = 0; i < samples.length; i++) {
    const sample = gain * samples[i]!;
    const excess = Math.abs(sample) - KNEE;
    samples[i] = excess <= 0 ? sample : Math.sign(sample) * (KNEE + (1 - KNEE) * Math.tanh(excess / (1 - KNEE)));
  }
}

/** Applies a gain, without clipping. */
export async function* amplified(blocks: Blocks, gain: number): Blocks {
  for await (const channels of blocks) {
    for (const channel of channels) amplify(channel, gain);
    yield channels;
  }
}
