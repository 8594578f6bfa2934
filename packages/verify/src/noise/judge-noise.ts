import { ascending, counted, greatest, least, numbersIn, type Span, spansOf, spansText } from '@wave-mezzanine/core';
import type { Findings } from '../findings.js';
import { outOfOrder } from '../frames/order.js';
import type { Limits } from '../playback-report.js';
import type { NoiseTally } from '../verify-report.js';
import type { NoiseRun } from './noise-follower.js';
import { PIECE_SECONDS } from './reference-noise.js';

export const NOISE_FAULTS = { 'noise-missing': 'missing', 'noise-out-of-place': 'out of place' } as const;

export function piecesText(kind: keyof typeof NOISE_FAULTS, pieces: readonly number[]): string {
  return `${counted(pieces.length, 'piece')} of noise ${NOISE_FAULTS[kind]}: ${spansText(pieces)}`;
}

/** Timestamps rounded to milliseconds can move a piece by this many seconds. */
const SLACK = 0.002;
/** In seconds: a little over one AAC frame. */
const SOUND_MAY_END_EARLY = 0.025;

interface NoiseContext {
  /** In pieces. */
  readonly loopLength: number;
  /** In seconds. */
  readonly pictureEnd: number;
  readonly soundEnd: number;
  readonly recorded: boolean;
  readonly limits: Limits;
}

/** The first pieces of runs that are in order, but later than the pieces before them explain. */
function latePieces(runs: readonly NoiseRun[], strays: ReadonlySet<number>, loopLength: number): number[] {
  const inOrder = runs.filter(({ first, last }: NoiseRun): boolean => !strays.has(first) || !strays.has(last));
  return inOrder.flatMap(({ first, startTime }: NoiseRun, index: number): number[] => {
    // What is left of the reference after its last whole piece plays before each loop.
    const slack = SLACK + (first % loopLength === 0 ? PIECE_SECONDS : 0);
    // After a stretch that came too early, the noise is back on the time of the run before that.
    const due = inOrder
      .slice(Math.max(0, index - 2), index)
      .map(({ last, endTime }: NoiseRun): number => endTime + (first - last - 1) * PIECE_SECONDS);
    return due.length > 0 && startTime > greatest(due) + slack ? [first] : [];
  });
}

/**
 * A file should play the noise from its first piece for as long as its picture lasts. A recording, which may
 * start and stop anywhere, is held to what lies between the first and the last piece heard.
 */
export function judgeNoise(
  runs: readonly NoiseRun[],
  { loopLength, pictureEnd, soundEnd, recorded, limits }: NoiseContext,
  { faults, tolerated }: Findings,
): NoiseTally {
  const strays = new Set(outOfOrder(runs));
  const inOrder = runs.filter(({ last }: NoiseRun): boolean => !strays.has(last));
  const end = inOrder.at(-1) ?? { last: -1, endTime: 0 };
  const duration = pictureEnd - soundEnd < SOUND_MAY_END_EARLY ? Math.min(pictureEnd, soundEnd) : pictureEnd;
  const span: Span =
    recorded && inOrder.length > 0
      ? {
          first: least(inOrder.map(({ first }: Span): number => first)),
          last: greatest(inOrder.map(({ last }: Span): number => last)),
        }
      : { first: 0, last: end.last + Math.max(0, Math.floor((duration - end.endTime + SLACK) / PIECE_SECONDS)) };
  const heard = new Uint8Array(span.last + 1);
  for (const { first, last } of runs) heard.fill(1, first, last + 1);
  const missing = numbersIn(span).filter((piece: number): boolean => heard[piece] === 0);
  const outOfPlace = [...new Set([...strays, ...latePieces(runs, strays, loopLength)])].sort(ascending);

  const timeOf = (piece: number): number => {
    const run =
      runs.findLast(({ first, last }: NoiseRun): boolean => first <= piece && piece <= last) ??
      inOrder.findLast(({ last }: NoiseRun): boolean => last < piece);
    return run ? run.startTime + (piece - run.first) * PIECE_SECONDS : 0;
  };
  const placeOf = ({ first, last }: Span): keyof Limits['lostNoise'] =>
    first === span.first ? 'start' : last === span.last ? 'end' : 'middle';
  const lost = { start: 0, middle: 0, end: 0 };
  for (const part of [...spansOf(missing), ...spansOf(outOfPlace)]) lost[placeOf(part)] += part.last - part.first + 1;
  for (const [kind, pieces] of [
    ['noise-missing', missing],
    ['noise-out-of-place', outOfPlace],
  ] as const) {
    for (const part of spansOf(pieces)) {
      const isAllowed = runs.length > 0 && lost[placeOf(part)] <= limits.lostNoise[placeOf(part)];
      const fault = { kind, message: piecesText(kind, numbersIn(part)), time: timeOf(part.first) };
      (isAllowed ? tolerated : faults).push(fault);
    }
  }
  const expected = span.last - span.first + 1;
  return { expected, found: expected - missing.length, missing, outOfPlace };
}
