import type { Join, Limits, Stall } from './playback-report.js';
import type { Fault, FaultKind, Section, VerifyReport } from './verify-report.js';

type Measured = Pick<VerifyReport, 'sections' | 'switches' | 'stalls' | 'avOffsetMs'>;

const ofKind = (faults: readonly Fault[], ...kinds: FaultKind[]): Fault[] =>
  faults.filter(({ kind }: Fault): boolean => kinds.includes(kind));

/** An observer cannot tell an unreadable frame from a missing one. None may be lost at an end, a switch or a splice. */
function lostInMidPlay(faults: readonly Fault[], { sections, switches }: Measured, limits: Limits): Fault[] {
  const inMiddle = ofKind(faults, 'missing', 'unreadable').filter(({ frames, time = 0 }: Fault): boolean => {
    if (!frames) return false;
    const section = sections.findLast(({ startTime }: Section): boolean => startTime <= time + 1e-6) ?? sections[0]!;
    const atSwitch = switches.some(
      ({ from, to }: Join): boolean =>
        from.label === section.label &&
        to.label === section.label &&
        from.frame < frames[0]! &&
        frames.at(-1)! < to.frame,
    );
    return !atSwitch && frames[0]! > section.firstFrame && frames.at(-1)! < section.lastFrame;
  });
  const count = inMiddle.reduce((sum: number, { frames }: Fault): number => sum + frames!.length, 0);
  return count <= limits.lostFrames ? inMiddle : [];
}

function shortStalls(faults: readonly Fault[], { stalls }: Measured, { stallMs }: Limits): Fault[] {
  const total = stalls.reduce((sum: number, { durationMs }: Stall): number => sum + durationMs, 0);
  return stallMs > 0 && total <= stallMs ? ofKind(faults, 'repeated') : [];
}

function fewOutOfSync(faults: readonly Fault[], { sections, avOffsetMs }: Measured, limits: Limits): Fault[] {
  if (!avOffsetMs || limits.inSyncPercent === 100) return [];
  const grace = limits.syncGraceMs / 1000;
  const counts = ({ time = 0 }: { time?: number | undefined }): boolean =>
    time >= sections[0]!.startTime + grace && time <= sections.at(-1)!.endTime - grace;
  // With nothing between the two periods of grace, they would excuse any offset.
  if (!avOffsetMs.samples.some(counts)) return [];
  const outOfSync = ofKind(faults, 'av-offset', 'beep-missing');
  const percent = (100 * outOfSync.filter(counts).length) / avOffsetMs.samples.length;
  return percent <= 100 - limits.inSyncPercent
    ? outOfSync
    : outOfSync.filter((fault: Fault): boolean => !counts(fault));
}

/** The faults of frames and of sync that the limits allow. */
export function toleratedAmong(faults: readonly Fault[], measured: Measured, limits: Limits): Fault[] {
  return [lostInMidPlay, shortStalls, fewOutOfSync].flatMap((rule: typeof lostInMidPlay): Fault[] =>
    rule(faults, measured, limits),
  );
}
