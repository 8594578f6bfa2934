import { BEEP } from '@wave-mezzanine/audio';
import { ANALYSIS_RATE } from '../sound.js';

/** A tone's level and phase. */
export type Phasor = readonly [real: number, imaginary: number];

/** In cycles of the beep. */
export const MILLISECOND = BEEP.hertz / 1000;
export const HISTORY_CYCLES = 4096;
const SAMPLES_A_CYCLE = ANALYSIS_RATE / BEEP.hertz;

const wave = (shape: (angle: number) => number): Float64Array =>
  Float64Array.from(
    { length: SAMPLES_A_CYCLE },
    (_: unknown, sample: number): number => (2 * shape((2 * Math.PI * sample) / SAMPLES_A_CYCLE)) / SAMPLES_A_CYCLE,
  );
const [COSINE, SINE] = [wave(Math.cos), wave(Math.sin)];

/** The recent sound's component at the beep's pitch. Time is counted in cycles of the beep. */
export class ToneHistory {
  /** How many have been heard. */
  cycles = 0;
  /** Running sums, at the start of each recent cycle. */
  private readonly real = new Float64Array(HISTORY_CYCLES);
  private readonly imaginary = new Float64Array(HISTORY_CYCLES);
  private phase = 0;
  private realSum = 0;
  private imaginarySum = 0;

  add(samples: Float32Array): void {
    let { phase, realSum, imaginarySum } = this;
    for (let index = 0; index < samples.length; index++) {
      realSum += samples[index]! * COSINE[phase]!;
      imaginarySum += samples[index]! * SINE[phase]!;
      if (++phase < SAMPLES_A_CYCLE) continue;
      phase = 0;
      this.real[++this.cycles % HISTORY_CYCLES] = realSum;
      this.imaginary[this.cycles % HISTORY_CYCLES] = imaginarySum;
    }
    Object.assign(this, { phase, realSum, imaginarySum });
  }

  /** The mean over some cycles. Before and after the sound there is silence. */
  between(from: number, to: number): Phasor {
    const start = Math.max(0, Math.min(this.cycles, from)) % HISTORY_CYCLES;
    const end = Math.max(0, Math.min(this.cycles, to)) % HISTORY_CYCLES;
    return [
      (this.real[end]! - this.real[start]!) / (to - from),
      (this.imaginary[end]! - this.imaginary[start]!) / (to - from),
    ];
  }
}
