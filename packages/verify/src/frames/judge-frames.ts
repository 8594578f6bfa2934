import { rounded } from '@wave-mezzanine/core';
import type { Findings } from '../findings.js';
import type { Stall, StartUp } from '../playback-report.js';
import type { Section, VerifyReport } from '../verify-report.js';
import { type Hold, holdsIn } from './holds.js';
import { judgeJoins } from './joins.js';
import { judgeSection, type SectionContext, totalTally } from './judge-section.js';
import { inferRefreshRate, USUAL_REFRESH_RATE } from './refresh.js';
import type { SectionLog } from './section-log.js';

export interface FramesContext extends Pick<SectionContext, 'statedFrameCount' | 'bitPatternIsReliable'> {
  /** It was filmed, and so may start and stop anywhere. */
  readonly recorded: boolean;
  /** It must start with frame 1 all the same. */
  readonly fromFirstFrame: boolean;
  readonly refreshRate: number | undefined;
  /** When the test runner said "play", in seconds. */
  readonly playTime: number | undefined;
}

type FramesReport = Pick<
  VerifyReport,
  'frames' | 'sections' | 'switches' | 'splices' | 'stalls' | 'startUp' | 'refreshRate'
>;

function stallsOf({ holds, cadence }: SectionLog): Stall[] {
  return holds
    .filter(({ delay }: Hold): boolean => delay > 0.5 / cadence.frameRate)
    .map(({ number, time, delay }: Hold): Stall => ({
      time: rounded(time, 6),
      frame: number,
      durationMs: rounded(1000 * delay, 1),
    }));
}

function startUpOf([log]: readonly SectionLog[], { recorded, playTime }: FramesContext): StartUp | null {
  if (!log || (log.cadence.exact && !recorded)) return null;
  const delay = log.playingSince - (playTime ?? 0);
  const joinedLate = playTime === undefined && log.runs[0]!.first > 1 && delay < 1 / log.cadence.frameRate;
  if (joinedLate) return null;
  return { delayMs: rounded(1000 * Math.max(0, delay), 1), from: playTime === undefined ? 'recording' : 'play' };
}

/** Turns the logs of all sections into the part of the report that is about frames. */
export function judgeFrames(logs: readonly SectionLog[], context: FramesContext, findings: Findings): FramesReport {
  const hertz = context.refreshRate ?? inferRefreshRate(logs);
  for (const log of logs) {
    for (const hold of holdsIn(log.showings, log.cadence, hertz)) log.hold(hold);
    if (
      hertz === undefined &&
      !log.cadence.exact &&
      holdsIn(log.showings, log.cadence, USUAL_REFRESH_RATE).length < log.holds.length
    )
      findings.notes.add(
        'A 60 Hz screen would explain some of the repeats. If that is its rate, give --refresh-rate 60.',
      );
    if (!log.cadence.exact && (hertz ?? Infinity) < log.cadence.frameRate)
      findings.notes.add(`A ${hertz} Hz screen cannot show every frame at ${log.cadence.frameRate} fps.`);
  }
  const { switches, splices, lost } = judgeJoins(logs, hertz);
  const whole = splices.length === 0 && !context.recorded;
  const sections = logs.map((log: SectionLog, index: number): Section => {
    const fromStart = index === 0 && (whole || context.fromFirstFrame);
    const toEnd = index === logs.length - 1 && whole;
    return judgeSection(log, { ...context, fromStart, toEnd, lost: lost[index]! }, findings);
  });
  return {
    frames: totalTally(sections),
    sections,
    switches,
    splices,
    stalls: logs.flatMap(stallsOf),
    startUp: startUpOf(logs, context),
    refreshRate: hertz === undefined ? null : { hertz, inferred: context.refreshRate === undefined },
  };
}
