import {
  ascending,
  counted,
  greatest,
  least,
  numbersIn,
  rounded,
  type Span,
  spansOf,
  spansText,
} from '@wave-mezzanine/core';
import type { Findings } from '../findings.js';
import type { FaultKind, FrameTally, Section } from '../verify-report.js';
import { PLACE_MARKS } from './code-marks.js';
import { MARK } from './frame-log.js';
import type { Lost } from './joins.js';
import { outOfOrder } from './order.js';
import type { Blank, SectionLog } from './section-log.js';

export interface SectionContext {
  /** The section should start with its mezzanine's first frame, and should end with its last. */
  readonly fromStart: boolean;
  readonly toEnd: boolean;
  readonly lost: Lost;
  /** From the JSON, for a file with no bit pattern. */
  readonly statedFrameCount: number | undefined;
  readonly bitPatternIsReliable: boolean;
}

export const FRAME_FAULTS = {
  missing: 'missing',
  repeated: 'repeated',
  'out-of-order': 'out of order',
  unreadable: 'unreadable',
  'bit-pattern': 'with a bit pattern that is unreadable or contradicts the QR code',
  'qr-position': 'with the QR code in the wrong place',
  timecode: 'with a wrong timecode',
} as const satisfies Partial<Record<FaultKind, string>>;

export function framesText(kind: keyof typeof FRAME_FAULTS, frames: readonly number[]): string {
  return `${counted(frames.length, 'frame')} ${FRAME_FAULTS[kind]}: ${spansText(frames)}`;
}

function commonest(votes: ReadonlyMap<number, number>): number | undefined {
  return [...votes].sort(([, a]: [number, number], [, b]: [number, number]): number => b - a)[0]?.[0];
}

function numbersWhere({ first, last }: Span, test: (number: number) => boolean): number[] {
  const numbers: number[] = [];
  for (let number = first; number <= last; number++) if (test(number)) numbers.push(number);
  return numbers;
}

/** Accounts for the frames before the first and after the last that were read. Gives the blanks that are left over. */
function explainEnds(log: SectionLog, read: Span, expected: Span): Blank[] {
  const { exact, maxStep, frameRate } = log.cadence;
  const ends = [
    [log.leadingBlank, { first: expected.first, last: read.first - 1 }],
    [log.blank, { first: read.last + 1, last: expected.last }],
  ] as const;
  const strays: Blank[] = [];
  for (const [blank, absent] of ends) {
    const count = absent.last - absent.first + 1;
    const obscured = blank !== undefined && log.explains(blank, count);
    if (blank && exact && (!obscured || blank.pictures > count)) strays.push(blank);
    if (!obscured && (maxStep === 1 || count > maxStep)) continue;
    for (const number of numbersIn(absent)) {
      if (obscured) log.frames.mark(number, MARK.obscured, blank.time + (number - absent.first) / frameRate);
      else log.frames.mark(number, MARK.skipped);
    }
  }
  return strays;
}

/** Turns a section's log into its part of the report. */
export function judgeSection(log: SectionLog, context: SectionContext, { faults, notes }: Findings): Section {
  const { frames, cadence, runs } = log;
  const read = {
    first: least(runs.map(({ first }: Span): number => first)),
    last: greatest(runs.map(({ last }: Span): number => last)),
  };
  const frameCount = commonest(log.frameCounts) ?? context.statedFrameCount;
  const expected = {
    first: context.fromStart ? 1 : Math.max(1, read.first - context.lost.atStart),
    last: context.toEnd ? (frameCount ?? read.last) : read.last + context.lost.atEnd,
  };
  const all = { first: Math.min(expected.first, read.first), last: Math.max(expected.last, read.last) };
  const strays = [...log.strayBlanks, ...explainEnds(log, read, expected)];
  const marked = (marks: number): number[] => numbersWhere(all, (number: number): boolean => frames.has(number, marks));
  const report = (kind: keyof typeof FRAME_FAULTS, numbers: number[]): number[] => {
    for (const span of spansOf(numbers)) {
      const time = frames.timeOf(span.first) ?? frames.timeOf(span.last + 1) ?? frames.timeOf(span.first - 1);
      const listed = numbersIn(span);
      faults.push({ kind, message: framesText(kind, listed), time: time ?? log.startTime, frames: listed });
    }
    return numbers;
  };

  const hasQr = log.label !== undefined;
  const seenMark = hasQr ? MARK.qrRead : MARK.bitsOnly;
  const isSeen = (number: number): boolean => frames.has(number, seenMark);
  const unseen = numbersWhere(all, (number: number): boolean => !isSeen(number));
  const unreadable = unseen.filter((number: number): boolean => frames.has(number, MARK.obscured | MARK.bitsOnly));
  const missing = unseen.filter(
    (number: number): boolean => !frames.has(number, MARK.obscured | MARK.bitsOnly | MARK.skipped),
  );
  const tally: FrameTally = {
    expected: expected.last - expected.first + 1,
    seen: all.last - all.first + 1 - unseen.length,
    skipped: unseen.length - unreadable.length - missing.length,
    missing: report('missing', missing),
    repeated: report('repeated', marked(MARK.repeated)),
    outOfOrder: report(
      'out-of-order',
      [...new Set([...outOfOrder(runs), ...marked(MARK.again)])].filter(isSeen).sort(ascending),
    ),
    unreadable: report('unreadable', unreadable),
  };
  for (const { time, pictures } of strays) {
    faults.push({ kind: 'unreadable', message: `${counted(pictures, 'picture')} with no readable frame number`, time });
  }
  report('timecode', marked(MARK.wrongTime));

  const bitPattern = log.frameCounts.size > 0 || marked(MARK.bitsDiffer).length > 0;
  let qrPositions: number | null = null;
  if (!hasQr) notes.add('No QR code could be read, so the frames were told apart by their bit pattern alone.');
  else if (cadence.exact) {
    const [fewest] = PLACE_MARKS.map(([positions, mark]: (typeof PLACE_MARKS)[number]): [number, number[]] => [
      positions,
      marked(mark),
    ]).sort(([, a]: [number, number[]], [, b]: [number, number[]]): number => a.length - b.length);
    qrPositions = fewest![0];
    report('qr-position', fewest![1]);
    if (!context.bitPatternIsReliable) notes.add('The picture is too small to hold its bit pattern to account.');
    else if (!bitPattern) notes.add('There is no readable bit pattern.');
    else {
      const wrong = (number: number): boolean =>
        frames.has(number, MARK.bitsAbsent | MARK.bitsDiffer) || (number > (frameCount ?? Infinity) && isSeen(number));
      report('bit-pattern', numbersWhere(all, wrong));
    }
  }
  if (tally.skipped > 0)
    notes.add('The file has fewer pictures than the content has frames, so not every frame can be seen.');
  if (context.toEnd && frameCount === undefined)
    notes.add('Nothing gives the frame count, so frames lost from the end would not show.');

  return {
    label: log.label ?? null,
    frameRate: cadence.frameRate,
    pictureRate: rounded(cadence.pictureRate, 3),
    startTime: rounded(log.startTime, 6),
    endTime: rounded(log.blank?.time ?? log.endTime, 6),
    firstFrame: read.first,
    lastFrame: read.last,
    startIndicator: log.startGreen !== undefined,
    endIndicator: log.lastRedFrame === read.last,
    qrPositions,
    bitPattern,
    frames: tally,
  };
}

export function totalTally(sections: readonly Section[]): FrameTally {
  const sum = (key: 'expected' | 'seen' | 'skipped'): number =>
    sections.reduce((total: number, { frames }: Section): number => total + frames[key], 0);
  const list = (key: 'missing' | 'repeated' | 'outOfOrder' | 'unreadable'): number[] =>
    sections.flatMap(({ frames }: Section): readonly number[] => frames[key]);
  return {
    expected: sum('expected'),
    seen: sum('seen'),
    skipped: sum('skipped'),
    missing: list('missing'),
    repeated: list('repeated'),
    outOfOrder: list('outOfOrder'),
    unreadable: list('unreadable'),
  };
}
