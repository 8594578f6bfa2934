import { greatest, mean, nominalRate, type SyncEvent, syncSchedule } from '@wave-mezzanine/core';
import { printedRate } from '../frames/timecode.js';
import { type FlashStrip, STRIP } from '../picture/flash-strip.js';
import type { Code } from '../picture/reading.js';

type Expectation = 'lit' | 'dark' | undefined;

const PLACES = STRIP.columns * STRIP.rows;
/** A place and the eight around it, which all fit inside the square. */
const AROUND = [-1, 0, 1].flatMap((row: number): number[] =>
  [-1, 0, 1].map((column: number): number => row * STRIP.columns + column),
);
/** The least swing from dark to lit, as a share of the QR code's, and the most unrest while dark, as a share of that. */
const [MIN_SWING, MAX_UNREST] = [0.35, 0.25];
/** In frames from a flash's middle. Between these two, rounding or WAVE's Python scripts can make it either. */
const [SURELY_LIT, SURELY_DARK] = [1.01, 2.6];

/** Each second has its first flash whatever the pattern, and may have a second one. All other frames are dark. */
function expectations(rateText: string): (number: number) => Expectation {
  const frameRate = printedRate(rateText);
  if (!frameRate) return (): undefined => undefined;
  const second = nominalRate(frameRate).valueOf();
  const events = syncSchedule({ frameRate, frameCount: Math.ceil(second) + 3 }, 2).slice(0, 2);
  return (number: number): Expectation => {
    const distances = events.map(({ firstFrame }: SyncEvent): number => {
      const phase = Math.abs(number - firstFrame - 2) % second;
      return Math.min(phase, second - phase);
    });
    if (distances[0]! < SURELY_LIT) return 'lit';
    return Math.min(...distances) > SURELY_DARK ? 'dark' : undefined;
  };
}

/** Sums over the pictures of one kind, for each place. */
class Tally {
  private count = 0;
  private readonly sums = new Float64Array(PLACES);
  private readonly squares = new Float64Array(PLACES);

  add(levels: Uint8Array): void {
    this.count++;
    for (let place = 0; place < PLACES; place++) {
      this.sums[place]! += levels[place]!;
      this.squares[place]! += levels[place]! ** 2;
    }
  }

  fade(): void {
    this.count /= 4;
    for (const totals of [this.sums, this.squares]) for (let place = 0; place < PLACES; place++) totals[place]! /= 4;
  }

  mean(place: number): number {
    return this.sums[place]! / this.count;
  }

  spread(place: number): number {
    return Math.sqrt(Math.max(0, this.squares[place]! / this.count - this.mean(place) ** 2));
  }
}

/**
 * Finds a recording's flash square: the place that is lit and dark when the frame numbers say that it should be.
 * That holds whatever the content's shape, and whatever a lens bends or the framing gets wrong so far from the codes.
 */
export class FlashLocator {
  private readonly tallies = { lit: new Tally(), dark: new Tally() };
  private readonly schedules = new Map<string, (number: number) => Expectation>();
  private contrasts: number[] = [];

  add({ levels, contrast }: FlashStrip, code: Code | undefined): void {
    if (!code) return;
    if (!this.schedules.has(code.rateText)) this.schedules.set(code.rateText, expectations(code.rateText));
    const expected = this.schedules.get(code.rateText)!(code.number);
    if (expected) this.tallies[expected].add(levels);
    this.contrasts.push(contrast);
  }

  /**
   * Gives a gauge for the strips since the last call: 0 for a dark square, 1 for a lit one, and NaN where there is no
   * square. Earlier strips count for less and less, since the camera may be moved.
   */
  locate(): (strip: FlashStrip) => number {
    const { lit, dark } = this.tallies;
    const around = (place: number, value: (place: number) => number): number =>
      mean(AROUND.map((step: number): number => value(place + step)));
    const scores = Array.from({ length: PLACES }, (_: unknown, place: number): number => {
      const column = place % STRIP.columns;
      if (column === 0 || column === STRIP.columns - 1) return -Infinity;
      return around(place, (at: number): number => lit.mean(at) - dark.mean(at) - dark.spread(at)) || -Infinity;
    });
    const best = scores.indexOf(greatest(scores));
    const black = around(best, dark.mean.bind(dark));
    const swing = around(best, lit.mean.bind(lit)) - black;
    const found = swing > MIN_SWING * mean(this.contrasts) && around(best, dark.spread.bind(dark)) < MAX_UNREST * swing;
    lit.fade();
    dark.fade();
    this.contrasts = [];
    return ({ levels }: FlashStrip): number =>
      found ? (around(best, (at: number): number => levels[at]!) - black) / swing : NaN;
  }
}
