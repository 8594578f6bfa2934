import type { BitPatternFields } from '@wave-mezzanine/overlays';
import type { Span } from '@wave-mezzanine/core';
import type { Code } from '../picture/reading.js';
import type { TimedReading } from '../scan.js';
import type { Cadence } from './cadence.js';
import { marksOf } from './code-marks.js';
import { FrameLog, MARK } from './frame-log.js';
import type { Hold, Showing } from './holds.js';
import { SizeLog } from './size-log.js';
import { timecodeTest } from './timecode.js';

/** Pictures in a row that say nothing. */
export interface Blank {
  readonly time: number;
  pictures: number;
}

/** Follows the frame numbers of one section, picture by picture. */
export class SectionLog {
  readonly frames = new FrameLog();
  /** The frame numbers in the order of their showing. */
  readonly runs: Span[] = [];
  /** Kept only for a recording, whose frames can be judged only against their neighbours. */
  readonly showings: Showing[] = [];
  readonly holds: Hold[] = [];
  readonly sizes = new SizeLog();
  /** Those that stand in no frame's place. */
  readonly strayBlanks: Blank[] = [];
  /** Before the first frame, and since the latest. */
  leadingBlank: Blank | undefined;
  blank: Blank | undefined;
  /** How many pictures' bit patterns gave each frame count. */
  readonly frameCounts = new Map<number, number>();
  readonly tinted = { start: 0, end: 0 };
  startGreen: number | undefined;
  lastRedFrame: number | undefined;
  label: string | undefined;
  startTime = NaN;
  endTime = NaN;
  /** When the first frame would have appeared, had it not rested. */
  playingSince = NaN;
  private showing: Showing | undefined;
  private lastSeen = NaN;
  private numberBefore: number | undefined;
  private timeIsRight: ((code: Code) => boolean) | undefined;

  constructor(readonly cadence: Cadence) {}

  add(reading: TimedReading): void {
    const { time, bits, tint, refused } = reading;
    if (refused) this.label = refused.label;
    this.endTime = time + 1 / this.cadence.pictureRate;
    // In a file, a second code is what a starved encoder left of an earlier frame.
    const codes = this.cadence.exact ? reading.codes.slice(0, 1) : reading.codes.toSorted(byNumber);
    if (codes.length === 0 && !(bits && this.believes(bits, reading.ruined))) {
      (this.blank ??= { time, pictures: 0 }).pictures++;
      return;
    }
    const before = this.showing?.number;
    if (codes.length === 0) this.show(bits!.number, MARK.bitsOnly, time, 1);
    for (const code of codes) {
      this.label = code.label;
      if (codes.length > 1 && code.number === this.numberBefore) this.linger(1 / codes.length);
      else {
        const timeIsRight = (this.timeIsRight ??= timecodeTest(code.rateText))(code);
        this.show(code.number, marksOf(code, bits, timeIsRight), time, 1 / codes.length);
      }
    }
    const { number } = this.showing!;
    this.sizes.add(reading, before ?? number, number);
    if (bits?.number === number)
      this.frameCounts.set(bits.frameCount, 1 + (this.frameCounts.get(bits.frameCount) ?? 0));
    if (!tint) return;
    this.tinted[tint.indicator]++;
    if (tint.indicator === 'end') this.lastRedFrame = number;
    else if (number === 1) this.startGreen = tint.level;
  }

  /** A player rests on its last frame, so only in a file can that frame be a repeat. */
  finish(): void {
    const { showing, cadence } = this;
    if (cadence.exact && showing && showing.pictures > 1)
      this.hold({ number: showing.number, time: showing.start, delay: (showing.pictures - 1) / cadence.frameRate });
  }

  get lastFrameTime(): number {
    return this.showing!.start;
  }

  /** Replaces what was known of the same showing. */
  hold(hold: Hold): void {
    if (this.holds.at(-1)?.time === hold.time) this.holds.pop();
    this.holds.push(hold);
    this.frames.mark(hold.number, MARK.repeated);
  }

  /** Where there are QR codes, a bit pattern alone, having no checksum, can only confirm the number that is due. */
  private believes({ number }: BitPatternFields, ruined: boolean): boolean {
    if (this.label === undefined && !ruined) return true;
    const { exact, frameRate, pictureRate } = this.cadence;
    const pictures = 1 + (this.blank?.pictures ?? 0);
    const step = number - (this.showing?.number ?? 0);
    return exact ? step === pictures : Math.abs(step - (pictures * frameRate) / pictureRate) < 1;
  }

  /** The frame before is still in the picture, as on a slow screen. The change is in the middle of such pictures. */
  private linger(share: number): void {
    this.showings.at(-2)!.pictures += share;
    this.showing!.start += 0.5 / this.cadence.pictureRate;
  }

  private show(number: number, marks: number, time: number, share: number): void {
    const { showing, blank, lastSeen } = this;
    const { exact, frameRate, pictureRate, maxStep } = this.cadence;
    [this.blank, this.lastSeen] = [undefined, time];
    if (showing?.number === number) {
      showing.pictures += share;
      this.frames.mark(number, marks);
      if (blank) this.noteStray(blank);
      return;
    }
    const start = exact || !showing ? time : time - Math.min((time - lastSeen) / 2, 1 / pictureRate);
    if (showing) this.leave(showing, number, start, blank);
    else [this.leadingBlank, this.startTime, this.playingSince] = [blank, time, time];
    if (showing && !exact && this.numberBefore === undefined)
      this.playingSince = start - Math.max(1, number - showing.number) / frameRate;
    const run = this.runs.at(-1);
    if (run && number > run.last && number - run.last <= maxStep) run.last = number;
    else this.runs.push({ first: number, last: number });
    this.frames.mark(number, marks, time);
    this.numberBefore = showing?.number;
    this.showing = { number, start, pictures: share, blanks: 0 };
    if (!exact) this.showings.push(this.showing);
  }

  /** Judges a showing that has ended, and the numbers between it and the `next`. */
  private leave(showing: Showing, next: number, nextStart: number, blank: Blank | undefined): void {
    const { number, start, pictures } = showing;
    const { exact, frameRate, maxStep } = this.cadence;
    const absent = Math.max(0, next - number - 1);
    showing.blanks = blank?.pictures ?? 0;
    // A pause in the timestamps holds a frame too, unless it is the place of frames that were dropped.
    const delay = nextStart - start - (1 + absent) / frameRate;
    if (exact && (pictures > 1 || delay * frameRate - showing.blanks > 0.5)) this.hold({ number, time: start, delay });

    const obscured = blank !== undefined && this.explains(blank, absent);
    if (blank && !obscured) this.noteStray(blank);
    if (!obscured && absent >= maxStep) return;
    for (let between = number + 1; between < next; between++) {
      if (obscured) this.frames.mark(between, MARK.obscured, blank.time + (between - number - 1) / frameRate);
      else this.frames.mark(between, MARK.skipped);
    }
  }

  /** Whether a blank can hide most of `absent` frames. Then none of them can be called missing without guessing. */
  explains({ pictures }: Blank, absent: number): boolean {
    const { exact, frameRate, pictureRate } = this.cadence;
    const hidden = exact ? pictures : Math.floor(((pictures + 1) * frameRate) / pictureRate);
    return absent > 0 && absent < 2 * hidden;
  }

  /** A camera often catches a screen between two frames. */
  private noteStray(blank: Blank): void {
    if (this.cadence.exact || blank.pictures > this.cadence.maxPictures) this.strayBlanks.push(blank);
  }
}

const byNumber = (a: Code, b: Code): number => a.number - b.number;
