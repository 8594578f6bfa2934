import { BEEP } from '@wave-mezzanine/audio';
import { HISTORY_CYCLES, MILLISECOND, type Phasor, ToneHistory } from './tone-history.js';

/** A place where sound at the beep's pitch starts at once. */
export interface Onset {
  /** In seconds. */
  readonly time: number;
  /** The tone was there when the sound began, so this is not its true start. */
  readonly underWay: boolean;
  /** The peak of what was added, where 1 is full scale. */
  readonly level: number;
  /** 1 for a steady tone alone, and near 0 for noise: over the shortest beep, and over `SUSTAIN_SECONDS`. */
  readonly purity: number;
  readonly sustain: number;
  /** The milliseconds after it at which the sound changes by as much again. Even under an echo, a beep's end does. */
  readonly changes: readonly number[];
  /** In seconds, where the tone is steady and then stops with no echo. */
  readonly dryLength: number | undefined;
}

/** Just under a beep at 60 fps. */
export const SUSTAIN_SECONDS = 0.048;

// Time here is counted in cycles of the beep.
/** A change is the difference between this long before and this long after: under half of the shortest beep. */
const WINDOW = 12 * MILLISECOND;
/** The direct sound is alone for about this long. The first echoes may then cancel it. */
const BRIEF = 4 * MILLISECOND;
const [SHORTEST, LONGEST] = [18 * MILLISECOND, 320 * MILLISECOND];
/** Two beeps that come within this time are near enough for an echo to matter. */
const PAIR = 260 * MILLISECOND;
const LOOK_AHEAD = LONGEST + 6 * WINDOW;
const STRIDE = 2 * MILLISECOND;
const MIN_LEVEL = 0.0005;
const MIN_PURITY = 0.4;
/** How many times the usual change an onset is, and how quickly what is usual is forgotten, for each stride. */
const [STANDS_OUT, FORGETTING] = [2.5, 0.07];
/** An echo can swell to several times the direct sound, so the first arrival may be this share of the largest change. */
const FIRST_ARRIVAL = 0.35;

const ZERO: Phasor = [0, 0];
const distance = (a: Phasor, b: Phasor): number => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);

/**
 * Times beeps by their starts. A room's echo follows the direct sound and blurs all that comes after, and it adds to
 * the tone or cancels it by chance. So this looks at how the tone changes, in level and phase, and not at its level.
 */
export class OnsetFinder {
  private readonly onsets: Onset[] = [];
  private readonly tone = new ToneHistory();
  private now = 0;
  private usualPower = 0;
  private lastOnset = -Infinity;
  /** The loudest of the recent onsets. */
  private first = { start: -Infinity, level: 0 };
  /** When the sound ends, in seconds. */
  duration = 0;

  add(samples: Float32Array): void {
    for (let from = 0; from < samples.length; from += HISTORY_CYCLES) {
      this.tone.add(samples.subarray(from, from + HISTORY_CYCLES));
      this.followUntil(this.tone.cycles - LOOK_AHEAD);
    }
    this.duration = this.tone.cycles / BEEP.hertz;
  }

  finish(): Onset[] {
    this.followUntil(this.tone.cycles - SHORTEST);
    return this.onsets;
  }

  private changeAt(time: number, window: number = WINDOW): number {
    return distance(this.tone.between(time - window, time), this.tone.between(time, time + window));
  }

  private followUntil(end: number): void {
    for (; this.now < end; this.now += STRIDE) {
      const { now } = this;
      this.usualPower += FORGETTING * (this.changeAt(now - WINDOW - STRIDE) ** 2 - this.usualPower);
      const change = this.changeAt(now);
      // The second beep of a pair starts in the echo of the first, and is as loud.
      const asBefore = now < this.first.start + PAIR ? this.first.level / 3 : Infinity;
      const needed = Math.max(MIN_LEVEL, Math.min(STANDS_OUT * Math.sqrt(this.usualPower), asBefore));
      if (change < needed || now < this.lastOnset + SHORTEST) continue;
      let largest = change;
      for (let at = now; at <= now + 2 * WINDOW; at += STRIDE) largest = Math.max(largest, this.changeAt(at));
      if (change >= FIRST_ARRIVAL * largest) this.measure(this.edgeNear(this.edgeNear(now + WINDOW / 2, WINDOW)));
    }
  }

  private measure(start: number): void {
    const { tone } = this;
    const [before, after] = [tone.between(start - WINDOW, start), tone.between(start, start + WINDOW)];
    const level = Math.max(distance(before, after), distance(before, tone.between(start, start + BRIEF)));
    // A tone that only stops is no onset.
    if (level < MIN_LEVEL || distance(after, ZERO) < level / 8) return;
    const purity = this.purity(start, SHORTEST, before);
    if (purity < MIN_PURITY) return;

    const changes: number[] = [];
    for (let length = SHORTEST; length <= LONGEST && start + length + WINDOW <= tone.cycles; length += MILLISECOND) {
      const isAsLarge = (window: number): boolean =>
        Math.abs(Math.log2(this.changeAt(start + length, window) / level)) < 1;
      if (isAsLarge(WINDOW) || isAsLarge(BRIEF)) changes.push(length / MILLISECOND);
    }
    this.lastOnset = start;
    if (level > this.first.level || start > this.first.start + PAIR) this.first = { start, level };
    const [sustain, dryLength] = [this.purity(start, SUSTAIN_SECONDS * BEEP.hertz, ZERO), this.dryLength(start, level)];
    this.onsets.push({
      time: start / BEEP.hertz,
      underWay: start < MILLISECOND,
      level,
      purity,
      sustain,
      changes,
      dryLength,
    });
  }

  /** How little the added tone changes from one stride to the next. An echo turns it slowly, and noise at once. */
  private purity(start: number, length: number, before: Phasor): number {
    let [power, change] = [0, 0];
    for (let at = start + STRIDE; at < start + length; at += STRIDE) {
      const [earlier, later] = [this.tone.between(at - STRIDE, at), this.tone.between(at, at + STRIDE)];
      power += distance(earlier, before) ** 2 + distance(later, before) ** 2;
      change += distance(earlier, later) ** 2;
    }
    return 1 - change / power;
  }

  private dryLength(start: number, level: number): number | undefined {
    const shareAt = (middle: number): number =>
      distance(this.tone.between(middle - WINDOW / 2, middle + WINDOW / 2), ZERO) / level;
    let end = start + WINDOW / 2;
    while (end < start + LONGEST && Math.abs(shareAt(end) - 1) < 0.35) end += MILLISECOND;
    const stops = shareAt(end + WINDOW) < 0.25 && shareAt(end + 2 * WINDOW) < 0.25;
    if (!stops || end - start < SHORTEST || end + WINDOW > this.tone.cycles) return undefined;
    return (this.edgeNear(end + 2 * MILLISECOND) - start) / BEEP.hertz;
  }

  /** The cycle within `reach` that best splits the sound into the tone before it and the tone after it. */
  private edgeNear(rough: number, reach: number = WINDOW / 2): number {
    const { tone } = this;
    const [before, after] = [tone.between(rough - reach - WINDOW, rough - reach), tone.between(rough, rough + reach)];
    let [edge, lowest, cost] = [rough - reach, 0, 0];
    for (let at = rough - reach; at < rough + reach; at++) {
      const cycle = tone.between(at, at + 1);
      cost += distance(cycle, before) ** 2 - distance(cycle, after) ** 2;
      if (cost < lowest) [edge, lowest] = [at + 1, cost];
    }
    return edge;
  }
}
