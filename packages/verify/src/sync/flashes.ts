import { ascending, FLASH_FRAMES } from '@wave-mezzanine/core';
import type { FlashStrip } from '../picture/flash-strip.js';
import type { Code } from '../picture/reading.js';
import type { TimedReading } from '../scan.js';
import { FlashLocator } from './flash-locator.js';
import { type Pulse, PulseWatcher } from './pulses.js';

export interface Flash {
  /** Its middle, in seconds. */
  readonly time: number;
  /** What it and its beep should last, in seconds. */
  readonly nominalLength: number;
  /** Both of its edges were seen, and it is as long as it should be. Only then is its middle known. */
  readonly whole: boolean;
}

interface Sight {
  readonly flash: TimedReading['flash'];
  readonly time: number;
  readonly frameLength: number;
}

/** The share of a file's pictures in which the square must be plain black or white. */
const MIN_PLAIN_SHARE = 0.8;
/** A recording's strips wait this long for the square to be located, which takes a flash or two. */
const WAIT_SECONDS = 2.5;
const MAX_WAITING = 4096;

export class FlashFinder {
  private readonly locator = new FlashLocator();
  private readonly watcher = new PulseWatcher();
  private readonly pulses: (Pulse & { frameLength: number })[] = [];
  private readonly waiting: Sight[] = [];
  /** The times at which frames were left out. */
  private readonly jumps: number[] = [];
  private latest = { number: NaN, time: NaN };
  private frameLength = NaN;
  /** Of the pictures whose square has a known place. */
  private readonly squares = { seen: 0, plain: 0 };

  add({ flash, codes, refused, bits, time }: TimedReading, startsSection: boolean): void {
    const code = codes[0] ?? refused;
    if (startsSection) this.waiting.push({ flash: undefined, time, frameLength: this.frameLength });
    if (code ?? bits) this.frameLength = code ? 1 / Number(code.rateText) : 1000 / bits!.rateThousandths;
    if (typeof flash === 'object') this.locator.add(flash, code);
    if (typeof flash === 'number') {
      this.squares.seen++;
      if (!Number.isNaN(flash)) this.squares.plain++;
    }
    this.noteJump(codes, time);
    this.waiting.push({ flash, time, frameLength: this.frameLength });
    const waited = time - this.waiting[0]!.time > WAIT_SECONDS || this.waiting.length > MAX_WAITING;
    if (waited || typeof flash === 'number') this.watch();
  }

  /**
   * Gives none where the content has no square. `pictureGap` is the time between two pictures of a recording, in
   * seconds, and 0 where each picture is a frame.
   */
  finish(end: number, pictureGap: number): Flash[] {
    this.waiting.push({ flash: undefined, time: end, frameLength: this.frameLength });
    this.watch();
    let jump = 0;
    const flashes = this.pulses.map(({ rise, fall, frameLength }: (typeof this.pulses)[number]): Flash => {
      const [from, to] = pictureGap > 0 ? [rise.likely, fall.likely] : [rise.shown, fall.shown];
      const nominalLength = FLASH_FRAMES * frameLength;
      // The flashes of WAVE's Python scripts can be a frame longer or shorter.
      const plausible = Math.abs(to - from - nominalLength) < 1.1 * frameLength + pictureGap;
      const edgesSeen = Math.max(rise.gap, fall.gap) < (1.5 * pictureGap || Infinity);
      // A frame that was dropped at either edge moves that edge.
      while (this.jumps[jump]! < from - frameLength) jump++;
      const jumped = this.jumps[jump]! < to + frameLength;
      return { time: (from + to) / 2, nominalLength, whole: plausible && edgesSeen && !jumped };
    });
    const whole = flashes.filter((flash: Flash): boolean => flash.whole).length;
    const isSquare = this.squares.plain >= MIN_PLAIN_SHARE * this.squares.seen;
    return isSquare && whole >= Math.max(1, flashes.length / 4) ? flashes : [];
  }

  private noteJump(codes: readonly Code[], time: number): void {
    const due = Math.ceil((time - this.latest.time) / this.frameLength - 0.1);
    for (const number of codes.map((code: Code): number => code.number).sort(ascending)) {
      if (number - this.latest.number > Math.max(1, due)) this.jumps.push(time);
      this.latest = { number, time };
    }
  }

  private watch(): void {
    let gauge: ((strip: FlashStrip) => number) | undefined;
    for (const { flash = NaN, time, frameLength } of this.waiting.splice(0)) {
      const level = typeof flash === 'number' ? flash : (gauge ??= this.locator.locate())(flash);
      const pulse = this.watcher.see(level, time);
      if (pulse) this.pulses.push({ ...pulse, frameLength });
    }
  }
}
