import type { Span } from '@wave-mezzanine/core';
import { ANALYSIS_RATE } from '../sound.js';
import { PIECE, PIECE_SECONDS, type ReferenceNoise } from './reference-noise.js';

/** Pieces that were heard one after another. */
export interface NoiseRun extends Span {
  /** When the first starts and the last ends, in seconds. */
  readonly startTime: number;
  endTime: number;
}

/** Unrelated noise reaches about 0.3 somewhere in a minute of reference. */
const MIN_LIKENESS = 0.45;
/** In samples: how far a recorder's clock may slip in one piece. */
const SLIPS = [0, -1, 1, -2, 2];
/** A search of the whole reference is slow, so sound that is not the noise at all earns only a few a second. */
const SEARCHES = { saved: 100, earnedByPiece: 0.1 };
/** How many pieces back a search's find is followed, which covers the time between two searches. */
const PIECES_KEPT = 16;

/** Follows the reference noise through a stream of samples. */
export class NoiseFollower {
  readonly runs: NoiseRun[] = [];
  private sound = new Float32Array(0);
  /** The place of `sound[0]`, and of the next piece, in samples from the start of the file. */
  private soundStart = 0;
  private position = 0;
  /** The piece that is due there. It counts on where the noise loops. */
  private piece = 0;
  private heardUntil = 0;
  private searches = SEARCHES.saved;

  constructor(private readonly reference: ReferenceNoise) {}

  add(samples: Float32Array): void {
    const kept = this.sound.subarray(Math.max(0, this.position - PIECES_KEPT * PIECE - this.soundStart));
    this.soundStart += this.sound.length - kept.length;
    this.sound = new Float32Array(kept.length + samples.length);
    this.sound.set(kept);
    this.sound.set(samples, kept.length);
    while (this.position + 3 * PIECE <= this.soundStart + this.sound.length) this.step();
  }

  finish(): NoiseRun[] {
    this.add(new Float32Array(3 * PIECE));
    return this.runs;
  }

  private heardAt(position: number): Float32Array {
    return position < this.soundStart
      ? new Float32Array(0)
      : this.sound.subarray(position - this.soundStart, position - this.soundStart + PIECE);
  }

  /** Where near `position` the piece is, if it is there. */
  private find(piece: number, position: number): number | undefined {
    const start = (piece % this.reference.pieces) * PIECE;
    const scores = SLIPS.map((slip: number): number => this.reference.likeness(this.heardAt(position + slip), start));
    const best = Math.max(...scores);
    return piece >= 0 && best >= MIN_LIKENESS ? position + SLIPS[scores.indexOf(best)]! : undefined;
  }

  private step(): void {
    this.searches = Math.min(SEARCHES.saved, this.searches + SEARCHES.earnedByPiece);
    const found = this.find(this.piece, this.position) ?? this.search();
    if (found !== undefined) {
      const run = this.runs.at(-1);
      const endTime = (found + PIECE) / ANALYSIS_RATE;
      const follows = run?.last === this.piece - 1 && Math.abs(found - this.heardUntil) < SLIPS.length;
      if (follows) Object.assign(run, { last: this.piece, endTime });
      else this.runs.push({ first: this.piece, last: this.piece, startTime: endTime - PIECE_SECONDS, endTime });
      this.heardUntil = found + PIECE;
    }
    this.position = (found ?? this.position) + PIECE;
    this.piece++;
  }

  /** Looks for the sound here in the whole reference. On success, moves to the first piece of that stretch. */
  private search(): number | undefined {
    const heard = this.heardAt(this.position);
    if (this.searches < 1 || heard.every((sample: number): boolean => Math.abs(sample) < 1e-4)) return undefined;
    this.searches--;
    const place = this.reference.bestPlaceFor(heard);
    if (this.reference.likeness(heard, place) < MIN_LIKENESS) return undefined;

    const { pieces } = this.reference;
    const inLoop = Math.round(place / PIECE);
    const loops = this.runs.length === 0 ? 0 : Math.max(0, Math.round((this.piece - inLoop) / pieces));
    let piece = inLoop + loops * pieces;
    let position = this.find(piece, this.position + inLoop * PIECE - place);
    if (position === undefined || position < this.heardUntil - PIECE / 2) return undefined;
    while (position - PIECE >= this.heardUntil - PIECE / 2) {
      const earlier = this.find(piece - 1, position - PIECE);
      if (earlier === undefined) break;
      [piece, position] = [piece - 1, earlier];
    }
    this.piece = piece;
    return position;
  }
}
