import { BEEP } from '@wave-mezzanine/audio';
import { median } from '@wave-mezzanine/core';
import { type Onset, SUSTAIN_SECONDS } from './onsets.js';

/** A beep as it was played, without the room's echo. */
export interface Beep {
  /** Its middle and its length, in seconds. */
  readonly time: number;
  readonly length: number;
  /** It is a pure tone of just the length that a beep has. */
  readonly certain: boolean;
}

interface Burst extends Onset {
  readonly length: number;
}

const CLEAR_PURITY = 0.7;
/** Beeps start two lengths apart or more, within these seconds. Before that there is only a beep's end and its echo. */
const SPACING = { least: 0.2, most: 0.4 };

const spacingOf = (length: number): number => 0.95 * Math.max(SPACING.least, Math.min(SPACING.most, 2 * length));

/** A recording may begin inside a beep, whose end then sounds like a start. Gives the time from which the next may come. */
function afterCutBeep([first, ...later]: readonly Onset[], length: number, usual: number): number {
  if (!first?.underWay || first.level < usual / 4) return -Infinity;
  const end = later.findLast(({ time, level }: Onset): boolean => time <= length && level > 0.75 * usual) ?? first;
  return end.time + spacingOf(length) - length;
}

/** A burst ends where a beep should. Failing that it may end cleanly elsewhere, as one from another rung does. */
function burstOf(onset: Onset, lengths: readonly number[]): Burst[] {
  const { changes, dryLength = NaN } = onset;
  const due = lengths.find((length: number): boolean => changes.includes(Math.round(1000 * length)));
  const isNear = (length: number): boolean => dryLength > 0.45 * length && dryLength < 2.1 * length;
  const length = due ?? (lengths.some(isNear) ? dryLength : undefined);
  if (length === undefined || onset.underWay) return [];
  return [{ ...onset, length, purity: length > SUSTAIN_SECONDS ? onset.sustain : onset.purity }];
}

/**
 * Leaves out the onsets that belong to the programme: beeps are the loudest pure ones, and all equally loud.
 * `lengths` are those that the content's beeps have, in seconds and shortest first, and `expected` is about how many.
 */
export function beepsAmong(onsets: readonly Onset[], lengths: readonly number[], expected: number): Beep[] {
  const bursts = onsets.flatMap((onset: Onset): Burst[] => burstOf(onset, lengths));
  const levels = bursts
    .filter(({ purity }: Burst): boolean => purity > CLEAR_PURITY)
    .map(({ level }: Burst): number => level)
    .sort((a: number, b: number): number => b - a);
  const asWritten = levels.filter((level: number): boolean => Math.abs(level / BEEP.peak - 1) < 0.2);
  // At another volume, a few bursts are more likely speech or music than what is left of the beeps.
  const usual = asWritten.length > 0 ? median(asWritten) : (levels[Math.floor(expected / 2)] ?? Infinity);
  const beeps: Beep[] = [];
  let busyUntil = afterCutBeep(onsets, lengths[0]!, usual);
  for (const { time, length, level, purity } of bursts) {
    if (level < usual / 2 || time < busyUntil) continue;
    beeps.push({ time: time + length / 2, length, certain: purity > CLEAR_PURITY && lengths.includes(length) });
    busyUntil = time + spacingOf(length);
  }
  return beeps;
}
