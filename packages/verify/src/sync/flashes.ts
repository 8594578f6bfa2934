import { FLASH_FRAMES } from '@wave-mezzanine/core';
import type { FlashState } from '../picture/patches.js';
import type { TimedReading } from '../scan.js';

export interface Flash {
  /** Its middle, in seconds. */
  readonly time: number;
  /** What it and its beep should last, in seconds. */
  readonly nominalLength: number;
  /** Both of its edges were seen, and it is about as long as it should be. Only then is its middle known. */
  readonly whole: boolean;
}

/** The share of pictures in which a place must be plain black or white to be the flash square. */
const MIN_PLAIN_SHARE = 0.8;

/** Watches one place that may be the flash square. */
class PlaceWatcher {
  readonly flashes: Flash[] = [];
  plain = 0;
  private previous: FlashState | undefined;
  private lit: { since: number; afterDark: boolean; frameLength: number } | undefined;

  see(state: FlashState | undefined, time: number, frameLength: number, pictureLength: number): void {
    if (state === 'lit' || state === 'dark') this.plain++;
    if (state === 'lit') this.lit ??= { since: time, afterDark: this.previous === 'dark', frameLength };
    else if (this.lit) {
      const { since, afterDark, frameLength } = this.lit;
      const nominalLength = FLASH_FRAMES * frameLength;
      // The flashes of WAVE's Python scripts can be a frame longer or shorter.
      const plausible = Math.abs(time - since - nominalLength) < 1.1 * frameLength + pictureLength / 2;
      this.flashes.push({ time: (since + time) / 2, nominalLength, whole: afterDark && state === 'dark' && plausible });
      this.lit = undefined;
    }
    this.previous = state;
  }
}

export class FlashFinder {
  private readonly places: PlaceWatcher[] = [];
  private pictures = 0;
  private frameLength = NaN;
  private time = NaN;
  private pictureLength = 0;

  add({ flashes, codes, bits, time }: TimedReading, afterSplice: boolean): void {
    if (afterSplice) this.interrupt(time);
    this.pictureLength = time - this.time || 0;
    this.time = time;
    if (flashes.length === 0) return this.interrupt(time);
    this.pictures++;
    this.frameLength = codes[0] ? 1 / Number(codes[0].rateText) : 1000 / bits!.rateThousandths;
    flashes.forEach((state: FlashState, place: number): void =>
      (this.places[place] ??= new PlaceWatcher()).see(state, time, this.frameLength, this.pictureLength),
    );
  }

  /** The flashes of the place that behaves like the square. None where the content has no square. */
  finish(): Flash[] {
    this.interrupt(this.time + this.pictureLength);
    const wholeCount = ({ flashes }: PlaceWatcher): number =>
      flashes.filter(({ whole }: Flash): boolean => whole).length;
    const [best] = this.places
      .filter((place: PlaceWatcher): boolean => place.plain >= MIN_PLAIN_SHARE * this.pictures)
      .sort((a: PlaceWatcher, b: PlaceWatcher): number => wholeCount(b) - wholeCount(a));
    return best && wholeCount(best) >= Math.max(1, best.flashes.length / 4) ? best.flashes : [];
  }

  private interrupt(time: number): void {
    for (const place of this.places) place.see(undefined, time, this.frameLength, this.pictureLength);
  }
}
