import { BEEP } from '@wave-mezzanine/audio';
import { ANALYSIS_RATE } from '../sound.js';

/** A burst of sound at the beep's pitch. */
export interface Beep {
  /** Its middle and its length, in seconds. */
  readonly time: number;
  readonly length: number;
  /** Its peak, where 1 is full scale. */
  readonly level: number;
  /** 1 for a steady tone alone, and near 0 for noise. */
  readonly purity: number;
}

type Phasor = readonly [real: number, imaginary: number];

// Time here is counted in cycles of the beep.
const SAMPLES_A_CYCLE = ANALYSIS_RATE / BEEP.hertz;
const MILLISECOND = BEEP.hertz / 1000;
/** The level is taken over this long: two thirds of the shortest beep. */
const WINDOW = 16 * MILLISECOND;
const [SHORTEST, LONGEST] = [18 * MILLISECOND, 500 * MILLISECOND];
const HISTORY = 4096;
const MIN_LEVEL = 0.0005;
const MIN_PURITY = 0.25;
/** The most that the level before a beep can be, as a share of its own. */
const MAX_BACKGROUND = 0.4;
const wave = (shape: (angle: number) => number): Float64Array =>
  Float64Array.from(
    { length: SAMPLES_A_CYCLE },
    (_: unknown, sample: number): number => (2 * shape((2 * Math.PI * sample) / SAMPLES_A_CYCLE)) / SAMPLES_A_CYCLE,
  );
const [COSINE, SINE] = [wave(Math.cos), wave(Math.sin)];

/** Finds beeps of any level and length in a stream of samples, and times their edges to a cycle. */
export class BeepFinder {
  private readonly beeps: Beep[] = [];
  /** Running sums of the sound's component at the beep's pitch, at the start of each recent cycle. */
  private readonly real = new Float64Array(HISTORY);
  private readonly imaginary = new Float64Array(HISTORY);
  private cycles = 0;
  private phase = 0;
  private realSum = 0;
  private imaginarySum = 0;
  private peak = 0;
  private peakAt = 0;
  private lastBeepEnd = -Infinity;
  /** When the sound ends, in seconds. */
  duration = 0;

  add(samples: Float32Array): void {
    this.duration += samples.length / ANALYSIS_RATE;
    let { phase, realSum, imaginarySum } = this;
    for (let index = 0; index < samples.length; index++) {
      realSum += samples[index]! * COSINE[phase]!;
      imaginarySum += samples[index]! * SINE[phase]!;
      if (++phase < SAMPLES_A_CYCLE) continue;
      phase = 0;
      this.real[++this.cycles % HISTORY] = realSum;
      this.imaginary[this.cycles % HISTORY] = imaginarySum;
      // It looks back far enough to have heard what follows a beep's end.
      if (this.cycles % (2 * MILLISECOND) === 0) this.follow(this.cycles - 2 * WINDOW);
    }
    Object.assign(this, { phase, realSum, imaginarySum });
  }

  finish(): Beep[] {
    const { duration } = this;
    this.add(new Float32Array(4 * WINDOW * SAMPLES_A_CYCLE));
    this.duration = duration;
    return this.beeps;
  }

  private phasor(from: number, to: number): Phasor {
    const [start, end] = [Math.max(0, from) % HISTORY, Math.max(0, to) % HISTORY];
    return [
      (this.real[end]! - this.real[start]!) / (to - from),
      (this.imaginary[end]! - this.imaginary[start]!) / (to - from),
    ];
  }

  private levelAround(middle: number, width: number = WINDOW): number {
    const phasor = this.phasor(middle - width / 2, middle + width / 2);
    return Math.sqrt(phasor[0] ** 2 + phasor[1] ** 2);
  }

  /** A burst lasts for as long as the level stays above half of its peak. */
  private follow(now: number): void {
    const level = this.levelAround(now);
    if (level < this.peak / 2 && this.peak > MIN_LEVEL && now - this.peakAt < LONGEST) {
      let start = this.peakAt;
      while (now - start <= LONGEST && this.levelAround(start) >= this.peak / 2) start -= MILLISECOND;
      // The dying end of a beep is a burst too, at half of its level.
      const isNew = start > this.lastBeepEnd;
      if (isNew && now - start >= SHORTEST && now - start <= LONGEST) this.measure(start, now);
    }
    if (level > this.peak || level < this.peak / 2) {
      this.peak = level;
      this.peakAt = now;
    }
  }

  private measure(roughStart: number, roughEnd: number): void {
    if (this.levelAround(roughStart - 1.5 * WINDOW, 2 * WINDOW) > MAX_BACKGROUND * this.peak) return;
    const [start, end] = [this.edgeNear(roughStart), this.edgeNear(roughEnd)];
    if (end - start < SHORTEST) return;
    let [steady, windows, total, moments] = [0, 0, 0, 0];
    for (let at = start + WINDOW / 2; at <= end - WINDOW / 2; at += MILLISECOND, windows++) {
      steady += this.levelAround(at) ** 2;
    }
    for (let at = start; at + MILLISECOND <= end; at += MILLISECOND, moments++) {
      total += Math.hypot(...this.phasor(at, at + MILLISECOND)) ** 2;
    }
    const purity = steady / windows / (total / moments);
    if (purity < MIN_PURITY) return;
    this.lastBeepEnd = end;
    const [time, length] = [(start + end) / 2 / BEEP.hertz, (end - start) / BEEP.hertz];
    this.beeps.push({ time, length, level: Math.sqrt(steady / windows), purity });
  }

  /** The cycle that best splits the sound into the tone before it and the tone after it. */
  private edgeNear(rough: number): number {
    const [from, to] = [rough - WINDOW / 2, rough + WINDOW / 2];
    const guard = 2 * MILLISECOND;
    const before = this.phasor(rough - guard - WINDOW, rough - guard);
    const after = this.phasor(rough + guard, rough + guard + WINDOW);
    let [edge, lowest, cost] = [from, 0, 0];
    for (let at = from; at < to; at++) {
      const [real, imaginary] = this.phasor(at, at + 1);
      cost +=
        (real - before[0]) ** 2 + (imaginary - before[1]) ** 2 - (real - after[0]) ** 2 - (imaginary - after[1]) ** 2;
      if (cost < lowest) [edge, lowest] = [at + 1, cost];
    }
    return edge;
  }
}
