import type { BitPatternFields } from '@wave-mezzanine/overlays';
import type { Span } from '@wave-mezzanine/core';
import { cellOfFrame } from '../picture/framing.js';
import type { Code } from '../picture/picture-reader.js';
import type { TimedReading } from '../scan.js';
import type { Cadence } from './cadence.js';
import { FrameLog, MARK } from './frame-log.js';
import { timecodeTest } from './timecode.js';

/** Pictures in a row that say nothing. */
export interface Blank {
  readonly time: number;
  pictures: number;
}

interface Showing {
  readonly number: number;
  readonly time: number;
  /** A picture that holds two frames counts half for each. */
  pictures: number;
}

export const PLACE_MARKS = [
  [4, MARK.notInPlaceOf4],
  [2, MARK.notInPlaceOf2],
  [1, MARK.notInPlaceOf1],
] as const;

/** Follows the frame numbers of one section, picture by picture. */
export class SectionLog {
  readonly frames = new FrameLog();
  /** The frame numbers in the order of their showing. */
  readonly runs: Span[] = [];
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
  private showing: Showing | undefined;
  private numberBefore: number | undefined;
  private timeIsRight: ((code: Code) => boolean) | undefined;

  constructor(readonly cadence: Cadence) {}

  add(reading: TimedReading): void {
    const { time, bits, tint } = reading;
    this.endTime = time + 1 / this.cadence.pictureRate;
    // In a file, a second code is what a starved encoder left of an earlier frame.
    const codes = this.cadence.exact ? reading.codes.slice(0, 1) : reading.codes.toSorted(byNumber);
    if (codes.length === 0 && !(bits && this.believes(bits, reading.ruined))) {
      (this.blank ??= { time, pictures: 0 }).pictures++;
      return;
    }
    if (codes.length === 0) this.show(bits!.number, MARK.bitsOnly, time, 1);
    for (const code of codes) {
      this.label = code.label;
      if (codes.length > 1 && code.number === this.numberBefore) continue;
      this.show(code.number, this.marksOf(code, bits), time, 1 / codes.length);
    }
    const { number } = this.showing!;
    if (bits?.number === number)
      this.frameCounts.set(bits.frameCount, 1 + (this.frameCounts.get(bits.frameCount) ?? 0));
    if (!tint) return;
    this.tinted[tint.indicator]++;
    if (tint.indicator === 'end') this.lastRedFrame = number;
    else if (number === 1) this.startGreen = tint.level;
  }

  /** A player rests on its last frame, so only in a file can that frame be a repeat. */
  finish(): void {
    if (this.cadence.exact && this.showing && this.showing.pictures > 1)
      this.frames.mark(this.showing.number, MARK.repeated);
  }

  /** Where there are QR codes, a bit pattern alone, having no checksum, can only confirm the number that is due. */
  private believes({ number }: BitPatternFields, ruined: boolean): boolean {
    if (this.label === undefined && !ruined) return true;
    const { exact, frameRate, pictureRate } = this.cadence;
    const pictures = 1 + (this.blank?.pictures ?? 0);
    const step = number - (this.showing?.number ?? 0);
    return exact ? step === pictures : Math.abs(step - (pictures * frameRate) / pictureRate) < 1;
  }

  private marksOf(code: Code, bits: BitPatternFields | undefined): number {
    let marks: number = MARK.qrRead;
    if (!bits) marks |= MARK.bitsAbsent;
    else if (bits.number !== code.number || bits.rateThousandths !== Math.round(1000 * Number(code.rateText))) {
      marks |= MARK.bitsDiffer;
    }
    if (!(this.timeIsRight ??= timecodeTest(code.rateText))(code)) marks |= MARK.wrongTime;
    for (const [positions, mark] of PLACE_MARKS) if (code.cell !== cellOfFrame(code.number, positions)) marks |= mark;
    return marks;
  }

  private show(number: number, marks: number, time: number, share: number): void {
    const { showing, blank } = this;
    this.blank = undefined;
    if (showing?.number === number) {
      showing.pictures += share;
      this.frames.mark(number, marks);
      if (blank) this.noteStray(blank);
      return;
    }
    if (showing) this.leave(showing, number, time, blank);
    else [this.leadingBlank, this.startTime] = [blank, time];
    const run = this.runs.at(-1);
    if (run && number > run.last && number - run.last <= this.cadence.maxStep) run.last = number;
    else this.runs.push({ first: number, last: number });
    this.frames.mark(number, marks, time);
    this.numberBefore = showing?.number;
    this.showing = { number, time, pictures: share };
  }

  /** Judges a showing that has ended, and the numbers between it and the `next`. */
  private leave({ number, time, pictures }: Showing, next: number, nextTime: number, blank: Blank | undefined): void {
    const { exact, frameRate, pictureRate, maxPictures, maxStep } = this.cadence;
    const absent = Math.max(0, next - number - 1);
    // A pause in the timestamps holds a frame too, unless it is the place of frames that were dropped.
    const held = (nextTime - time - absent / frameRate) * pictureRate - (blank?.pictures ?? 0);
    const waitingToStart = !exact && this.numberBefore === undefined;
    if (!waitingToStart && (pictures > maxPictures + 0.5 || held > maxPictures + (exact ? 0.5 : 1.5))) {
      this.frames.mark(number, MARK.repeated);
    }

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
