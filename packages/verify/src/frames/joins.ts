import { rounded, type Size, sizeText } from '@wave-mezzanine/core';
import type { Join, JoinSide } from '../playback-report.js';
import { MARK } from './frame-log.js';
import { USUAL_REFRESH_RATE } from './refresh.js';
import type { SectionLog } from './section-log.js';

/** In seconds of content: numbers that are off by this much or more belong to other content. */
const RUNS_ON_WITHIN = 1;
/** In frames: allows for a rate that is printed with three decimals. */
const ROUNDING = 0.05;

/** How many frames a section lacks at its start and at its end, going by the switches there. */
export interface Lost {
  atStart: number;
  atEnd: number;
}

export interface Joins {
  readonly switches: Join[];
  readonly splices: Join[];
  /** For each section. */
  readonly lost: readonly Lost[];
}

function sideOf({ label, cadence }: SectionLog, frame: number, size: Size): JoinSide {
  return { label: label ?? null, frameRate: cadence.frameRate, size: sizeText(size), frame };
}

/** Holds the frames on the two sides of a switch to one timeline. `gap` and `pause` are in seconds. */
function checkSwitch(from: SectionLog, to: SectionLog, gap: number, pause: number, refreshRate: number): Lost {
  const [before, after] = [from.cadence, to.cadence];
  const framesIn = (seconds: number, rate: number): number => Math.max(0, Math.floor(seconds * rate + ROUNDING));
  for (let count = 0; count < framesIn(-gap, after.frameRate); count++)
    to.frames.mark(to.runs[0]!.first + count, MARK.again);

  const unevenness = before.exact && after.exact ? 0 : 1.25 / before.pictureRate + 1 / refreshRate;
  const delay = pause - Math.max(0, gap);
  if (delay > Math.max(0.5 / Math.min(before.frameRate, after.frameRate), unevenness))
    from.hold({ number: from.runs.at(-1)!.last, time: from.lastFrameTime, delay });

  // Pictures that say nothing stay with the old section, and so must the frames that they hide.
  const atStart = from.blank ? 0 : framesIn(gap, after.frameRate);
  return { atStart, atEnd: framesIn(gap - atStart / after.frameRate, before.frameRate) };
}

/** Tells a switch to another rung of the same content from a splice to other content, and checks each switch. */
export function judgeJoins(logs: readonly SectionLog[], refreshRate: number = USUAL_REFRESH_RATE): Joins {
  const lost = logs.map((): Lost => ({ atStart: 0, atEnd: 0 }));
  const [switches, splices]: [Join[], Join[]] = [[], []];
  /** The labels of the content that is playing, and of the content before the latest splice. */
  let [playing, interrupted] = [new Set<string | undefined>(), new Set<string | undefined>()];
  logs.forEach((from: SectionLog, index: number): void => {
    for (const { time, last, first, ...size } of from.sizes.resizes) {
      const gapMs = rounded((1000 * (first - last - 1)) / from.cadence.frameRate, 1);
      switches.push({
        time: rounded(time, 6),
        from: sideOf(from, last, size.from),
        to: sideOf(from, first, size.to),
        gapMs,
      });
    }
    playing.add(from.label);
    const to = logs[index + 1];
    if (!to) return;
    const [last, first] = [from.runs.at(-1)!.last, to.runs[0]!.first];
    const [left, resumed] = [last / from.cadence.frameRate, (first - 1) / to.cadence.frameRate];
    const gap = resumed - left;
    const pause = to.playingSince - from.lastFrameTime - 1 / from.cadence.frameRate;
    const runsOn = gap > -Math.min(RUNS_ON_WITHIN, left / 2) && gap < RUNS_ON_WITHIN + Math.max(0, pause) - 0.001;
    const join = {
      time: rounded(to.startTime, 6),
      from: sideOf(from, last, from.sizes.latest),
      to: sideOf(to, first, to.sizes.earliest),
      gapMs: rounded(1000 * gap, 1),
    };
    // Content that comes back after an advert may well have the numbers that the advert would have had next.
    if (runsOn && (playing.has(to.label) || !interrupted.has(to.label))) {
      switches.push(join);
      const { atStart, atEnd } = checkSwitch(from, to, gap, pause, refreshRate);
      [lost[index]!.atEnd, lost[index + 1]!.atStart] = [atEnd, atStart];
    } else {
      splices.push(join);
      [playing, interrupted] = [new Set(), playing];
    }
  });
  return { switches, splices, lost };
}
