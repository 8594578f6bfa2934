import { ascending, clockText, counted, FLASH_FRAMES, rounded } from '@wave-mezzanine/core';
import type { Findings } from '../findings.js';
import type { Limits } from '../playback-report.js';
import type { AvOffset, OffsetSample, Section } from '../verify-report.js';
import { type Beep, beepsAmong } from './beeps.js';
import type { Flash } from './flashes.js';
import { allowedOffsets, type Doubt, offsetOf, offsetText } from './offset.js';
import type { Onset } from './onsets.js';
import { type Pair, pairUp } from './pairing.js';

export interface SyncEvidence {
  readonly flashes: readonly Flash[];
  readonly onsets: readonly Onset[];
  readonly sections: readonly Section[];
  /** In seconds. */
  readonly soundEnd: number;
  /** The sound is the reference noise, which has no beeps. */
  readonly playsNoise: boolean;
  readonly limits: Limits;
  readonly doubt: Doubt;
}

/** How many pairs must agree, and how many where there are no more flashes than that. */
const [ENOUGH_PAIRS, FEWEST_PAIRS] = [3, 2];
const MIN_SHARE_AGREEING = 0.2;
/** Sound that runs at 25 fps against 24 gains 4% on the picture. */
const MAX_DRIFT = 0.045;
/** A recording may start in the middle of a beep, whose echo can hide the next. */
const SETTLING_SECONDS = 0.4;
/** A camera can miss a flash, but not this many in a row. */
const LOST_SIGHT = 3;

function reportLoneFlashes(pairs: readonly Pair[], { soundEnd, doubt }: SyncEvidence, { faults }: Findings): void {
  for (const { flash, beep, offset } of pairs) {
    const { time, whole, nominalLength } = flash;
    const earliest = doubt.picture > 0 ? SETTLING_SECONDS : nominalLength;
    if (beep || !whole || time + offset < earliest || time + offset > soundEnd - nominalLength) continue;
    faults.push({ kind: 'beep-missing', message: `the flash at ${clockText(time)} has no beep`, time });
  }
}

function reportLoneBeeps(
  pairs: readonly Pair[],
  beeps: readonly Beep[],
  { sections, doubt }: SyncEvidence,
  { faults }: Findings,
): void {
  const paired = new Set(pairs.map(({ beep }: Pair): Beep | undefined => beep));
  const [start, end] = [sections[0]!.startTime, sections.at(-1)!.endTime];
  const runs: Findings['faults'][] = [[]];
  let index = 0;
  for (const beep of beeps) {
    while (pairs[index + 1] && pairs[index]!.flash.time + pairs[index]!.offset < beep.time) index++;
    const time = beep.time - pairs[index]!.offset;
    if (paired.has(beep)) runs.push([]);
    else if (beep.certain && time > start + beep.length && time < end - beep.length)
      runs.at(-1)!.push({ kind: 'flash-missing', message: `the beep at ${clockText(beep.time)} has no flash`, time });
  }
  for (const run of runs)
    if (doubt.picture === 0 || run.length >= LOST_SIGHT) for (const lone of run) faults.push(lone);
}

/** The pairs that have a neighbour with the same offset. Speech, music or a room can make one by chance. */
function agreeing(pairs: readonly Pair[], { picture, screen }: Doubt): Pair[] {
  const agree = (a: Pair, b: Pair | undefined): boolean =>
    b !== undefined &&
    Math.abs(a.offset - b.offset) <=
      Math.max((picture + screen) / 1000, MAX_DRIFT * Math.min(1, Math.abs(a.flash.time - b.flash.time)));
  return pairs.filter(
    (pair: Pair, index: number): boolean => agree(pair, pairs[index - 1]) || agree(pair, pairs[index + 1]),
  );
}

function reportUnmeasured(flashes: number, beeps: number, evidence: SyncEvidence, findings: Findings): null {
  let reason = `too few of ${counted(flashes, 'flash', 'flashes')} and ${counted(beeps, 'beep')} agree`;
  if (flashes === 0) reason = beeps === 0 ? 'no flashes and no beeps' : 'beeps but no flashes';
  else if (evidence.playsNoise) reason = 'noise in place of beeps';
  else if (beeps === 0) reason = 'flashes but no beeps';
  findings.unchecked.push({ check: 'av-sync', reason });
  // A file can plainly have neither. A camera that finds neither may have missed both.
  const byDesign = evidence.playsNoise || (flashes + beeps === 0 && evidence.doubt.picture === 0);
  if (byDesign) return null;
  findings.faults.push({ kind: 'av-unchecked', message: `the A/V offset could not be measured: ${reason}` });
  if (beeps <= flashes / 2) findings.notes.add('For content that has no beeps, give --noise or --no-av-sync.');
  return null;
}

/** Measures each beep against its flash. Gives null, and says why, where that cannot be done. */
export function judgeSync(evidence: SyncEvidence, findings: Findings): AvOffset | null {
  const { flashes, sections, limits, doubt } = evidence;
  const whole = flashes.filter((flash: Flash): boolean => flash.whole).length;
  const lengths = [...new Set(sections.map(({ frameRate }: Section): number => FLASH_FRAMES / frameRate))];
  const seconds = sections.at(-1)!.endTime - sections[0]!.startTime;
  const beeps = beepsAmong(evidence.onsets, lengths.sort(ascending), whole || seconds);
  const pairs = pairUp(flashes, beeps);
  const timed = pairs.filter(({ flash, beep }: Pair): boolean => flash.whole && beep !== undefined);
  const agreed = agreeing(timed, doubt);
  const isFile = doubt.picture === 0;
  const settled = flashes.filter(({ whole, time }: Flash): boolean => whole && time > SETTLING_SECONDS).length;
  const needed = Math.max(settled > ENOUGH_PAIRS ? ENOUGH_PAIRS : FEWEST_PAIRS, MIN_SHARE_AGREEING * whole);
  const tooShortToAgree = isFile && whole === 1 && timed.length === 1;
  if (agreed.length < needed && !tooShortToAgree)
    return reportUnmeasured(flashes.length, beeps.length, evidence, findings);

  // Once a file is known to have beeps, each is exact. In a recording, one that stands apart is not believed.
  const believed = new Set(isFile ? timed : agreed);
  reportLoneFlashes(pairs, evidence, findings);
  reportLoneBeeps(pairs, beeps, evidence, findings);
  const allowed = allowedOffsets(limits, doubt);
  const samples: OffsetSample[] = [];
  for (const pair of timed) {
    const [time, offsetMs] = [rounded(pair.flash.time, 6), rounded(1000 * pair.offset, 1)];
    if (believed.has(pair)) samples.push({ time, offsetMs });
    if (offsetMs >= allowed.min && offsetMs <= allowed.max) continue;
    if (!believed.has(pair) && time < SETTLING_SECONDS) continue;
    findings.faults.push(
      believed.has(pair)
        ? { kind: 'av-offset', message: `the sound is ${offsetText(offsetMs)}`, time }
        : { kind: 'beep-missing', message: `the flash at ${clockText(time)} has no beep where it should be`, time },
    );
  }
  return offsetOf(samples, limits, doubt);
}
