import { BEEP } from '@wave-mezzanine/audio';
import { clockText, greatest, least, median, rounded } from '@wave-mezzanine/core';
import type { Findings } from '../findings.js';
import type { AvOffset, OffsetSample } from '../verify-report.js';
import type { Beep } from './beeps.js';
import type { Flash } from './flashes.js';
import { couldBelongTo, type Pair, pairUp } from './pairing.js';

export interface SyncEvidence {
  readonly flashes: readonly Flash[];
  readonly beeps: readonly Beep[];
  /** In seconds. */
  readonly soundEnd: number;
  readonly pictureEnd: number;
  /** In milliseconds. */
  readonly limit: number;
  readonly uncertainty: number;
}

const CLEAR_PURITY = 0.7;

/** Leaves out the bursts that belong to the programme: beeps are the loudest pure ones, and all equally loud. */
function trueBeeps({ flashes, beeps }: SyncEvidence): Beep[] {
  const whole = flashes.filter((flash: Flash): boolean => flash.whole);
  const lengths = [...new Map(whole.map((flash: Flash): [number, Flash] => [flash.nominalLength, flash])).values()];
  const levels = beeps
    .filter((beep: Beep): boolean => lengths.some((flash: Flash): boolean => couldBelongTo(beep, flash)))
    .filter(({ purity }: Beep): boolean => purity > CLEAR_PURITY)
    .map(({ level }: Beep): number => level)
    .sort((a: number, b: number): number => b - a);
  const asWritten = levels.filter((level: number): boolean => Math.abs(level / BEEP.peak - 1) < 0.2);
  // At another volume, a few bursts are more likely speech or music than what is left of the beeps.
  const usual = asWritten.length > 0 ? median(asWritten) : levels[Math.floor(whole.length / 2)];
  return usual === undefined ? [] : beeps.filter(({ level }: Beep): boolean => level > usual / 2);
}

export function offsetText(milliseconds: number): string {
  return `${Math.abs(milliseconds).toFixed(1)} ms ${milliseconds < 0 ? 'early' : 'late'}`;
}

function reportLoneEvents(
  pairs: readonly Pair[],
  beeps: readonly Beep[],
  evidence: SyncEvidence,
  { faults }: Findings,
): void {
  for (const { flash, beep, offset } of pairs) {
    const due = flash.time + offset;
    if (beep || !flash.whole || due < flash.nominalLength || due > evidence.soundEnd - flash.nominalLength) continue;
    faults.push({
      kind: 'beep-missing',
      message: `the flash at ${clockText(flash.time)} has no beep`,
      time: flash.time,
    });
  }
  // A camera can miss a flash.
  if (evidence.uncertainty > 0) return;
  const paired = new Set(pairs.map(({ beep }: Pair): Beep | undefined => beep));
  let index = 0;
  for (const beep of beeps) {
    while (pairs[index + 1] && pairs[index]!.flash.time + pairs[index]!.offset < beep.time) index++;
    const { flash, offset } = pairs[index]!;
    const time = beep.time - offset;
    const certain = beep.purity > CLEAR_PURITY && Math.abs(beep.length / flash.nominalLength - 1) < 0.1;
    if (paired.has(beep) || !certain || time < beep.length || time > evidence.pictureEnd - beep.length) continue;
    faults.push({ kind: 'flash-missing', message: `the beep at ${clockText(beep.time)} has no flash`, time });
  }
}

/** Measures each beep against its flash. Gives null, with a note, where there is nothing to measure. */
export function judgeSync(evidence: SyncEvidence, findings: Findings): AvOffset | null {
  const { flashes, limit, uncertainty } = evidence;
  const beeps = trueBeeps(evidence);
  const pairs = pairUp(flashes, beeps);
  const samples = pairs
    .filter(({ flash, beep }: Pair): boolean => flash.whole && beep !== undefined)
    .map(({ flash, offset }: Pair): OffsetSample => ({
      time: rounded(flash.time, 6),
      offsetMs: rounded(1000 * offset, 1),
    }));
  if (samples.length === 0) {
    findings.notes.add(
      `There are no ${flashes.length === 0 ? 'flashes' : 'beeps'}, so the A/V offset was not measured.`,
    );
    return null;
  }
  reportLoneEvents(pairs, beeps, evidence, findings);
  for (const { time, offsetMs } of samples) {
    if (Math.abs(offsetMs) <= limit + uncertainty) continue;
    findings.faults.push({ kind: 'av-offset', message: `the sound is ${offsetText(offsetMs)}`, time });
  }
  const offsets = samples.map(({ offsetMs }: OffsetSample): number => offsetMs);
  return {
    min: least(offsets),
    median: rounded(median(offsets), 1),
    max: greatest(offsets),
    limit,
    uncertainty,
    samples,
  };
}
