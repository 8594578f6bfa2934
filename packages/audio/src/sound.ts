/** How a sound is sampled. */
export interface SoundLayout {
  readonly sampleRate: number;
  readonly channels: number;
}

/** A sound of which any stretch can be read, so that nothing has to hold all of it. */
export interface Sound extends SoundLayout {
  /** Samples in each channel. */
  readonly length: number;
  /** A new array for each channel, with full scale at ±1. The stretch must lie within the sound, unless it is endless. */
  read(start: number, count: number): Float32Array[] | Promise<Float32Array[]>;
}

export const SOUND_LIMITS = { minSampleRate: 1000, maxSampleRate: 768_000, maxChannels: 256 } as const;

const BLOCK_SAMPLES = 16_384;

/** Cuts `length` samples into stretches that are quick to make and small to hold. */
export function* blocksOf(length: number): Generator<{ start: number; count: number }> {
  for (let start = 0; start < length; start += BLOCK_SAMPLES) {
    yield { start, count: Math.min(BLOCK_SAMPLES, length - start) };
  }
}

/** Repeats a sound without end, before its start too. */
export function looped(sound: Sound): Sound {
  const { sampleRate, channels, length } = sound;
  const read = async (start: number, count: number): Promise<Float32Array[]> => {
    const offset = ((start % length) + length) % length;
    if (offset + count <= length) return sound.read(offset, count);
    const tail = await sound.read(offset, length - offset);
    const head = await sound.read(0, Math.min(offset, count - (length - offset)));
    return tail.map((samples: Float32Array, channel: number): Float32Array => {
      const output = new Float32Array(count);
      output.set(samples);
      output.set(head[channel]!, samples.length);
      for (let filled = length; filled < count; filled *= 2) output.copyWithin(filled, 0, filled);
      return output;
    });
  };
  return { sampleRate, channels, length: Infinity, read };
}

/** Puts the stretch of `sound` that starts at `start` in place of what `channels` hold. */
export async function readInto(channels: readonly Float32Array[], sound: Sound, start: number): Promise<void> {
  const samples = await sound.read(start, channels[0]?.length ?? 0);
  channels.forEach((channel: Float32Array, i: number): void => channel.set(samples[i]!));
}
