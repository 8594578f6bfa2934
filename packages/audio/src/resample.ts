import type { Sound } from './sound.js';

/** Zero crossings on each side of the kernel, and entries of its table between two of them. */
const CROSSINGS = 32;
const STEPS = 512;
/** The share of the lower Nyquist frequency at which the filter is half way down. */
const CUTOFF = 0.92;

/** One side of a sinc under a Blackman window, with a zero after it. */
function kernelTable(): Float32Array {
  return Float32Array.from({ length: CROSSINGS * STEPS + 2 }, (_: unknown, i: number): number => {
    const angle = (Math.PI * Math.min(i, CROSSINGS * STEPS)) / STEPS;
    const window = 0.42 + 0.5 * Math.cos(angle / CROSSINGS) + 0.08 * Math.cos((2 * angle) / CROSSINGS);
    return i === 0 ? 1 : (window * Math.sin(angle)) / angle;
  });
}

/**
 * An endless sound at another rate, with no delay. Each sample is a function of its place, which FFmpeg's resampler
 * cannot offer: so the seam of a loop is as smooth as the rest, and the loop's period does not drift.
 */
export function resampled(sound: Sound, sampleRate: number): Sound {
  if (sound.sampleRate === sampleRate) return sound;
  const table = kernelTable();
  const bandwidth = CUTOFF * Math.min(1, sampleRate / sound.sampleRate);
  const reach = CROSSINGS / bandwidth;
  const placeOf = (sample: number): number => (sample * sound.sampleRate) / sampleRate;
  const sampleAt = (input: Float32Array, place: number): number => {
    let sum = 0;
    for (let i = Math.ceil(place - reach); i <= place + reach; i++) {
      const distance = Math.abs(i - place) * bandwidth * STEPS;
      const entry = distance | 0;
      sum += input[i]! * (table[entry]! + (distance - entry) * (table[entry + 1]! - table[entry]!));
    }
    return sum * bandwidth;
  };
  const read = async (start: number, count: number): Promise<Float32Array[]> => {
    const first = Math.floor(placeOf(start) - reach) - 1;
    const inputs = await sound.read(first, Math.ceil(placeOf(start + count) + reach) + 1 - first);
    return inputs.map((input: Float32Array): Float32Array => {
      const output = new Float32Array(count);
      for (let n = 0; n < count; n++) output[n] = sampleAt(input, placeOf(start + n) - first);
      return output;
    });
  };
  return { sampleRate, channels: sound.channels, length: Infinity, read };
}
