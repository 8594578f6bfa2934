import { counted } from '@wave-mezzanine/core';
import { summariseFacts } from './facts.js';
import { FRAME_FAULTS, framesText } from './frames/judge-section.js';
import { piecesText } from './noise/judge-noise.js';
import { allowedText, offsetText } from './sync/offset.js';
import type { Check, Unchecked } from './playback-report.js';
import type { Fault, FaultKind, VerifyReport } from './verify-report.js';

const CHECK_NAMES: Readonly<Record<Check, string>> = {
  frames: 'frames',
  'every-frame': 'every frame',
  'last-frame': 'the last frame',
  'av-sync': 'A/V sync',
  noise: 'noise',
  'start-up': 'start-up delay',
  metadata: 'JSON',
};

const isFrameFault = (kind: FaultKind): kind is keyof typeof FRAME_FAULTS => kind in FRAME_FAULTS;

function lineFor(kind: FaultKind, faults: readonly Fault[], report: VerifyReport): string {
  const { noise, avOffsetMs } = report;
  const frames = faults.flatMap((fault: Fault): readonly number[] => fault.frames ?? []);
  if (isFrameFault(kind) && frames.length > 0) return framesText(kind, frames);
  const allOfKind = [report.faults, report.tolerated].some((list: readonly Fault[]): boolean =>
    list.every((fault: Fault): boolean => fault.kind !== kind),
  );
  if (kind === 'noise-missing' && noise && allOfKind) return piecesText(kind, noise.missing);
  if (kind === 'noise-out-of-place' && noise && allOfKind) return piecesText(kind, noise.outOfPlace);
  if (kind === 'av-offset' && avOffsetMs) {
    const { min, max, allowed, samples } = avOffsetMs;
    const worst = offsetText(allowed.min - min > max - allowed.max ? min : max);
    const where = `${faults.length} of ${counted(samples.length, 'beep')}`;
    return `the sound is up to ${worst}: outside ${allowedText(avOffsetMs)} at ${where}`;
  }
  if (kind === 'metadata')
    return `the JSON does not match: ${faults.map(({ message }: Fault): string => message).join('; ')}`;
  return `${faults[0]!.message}${faults.length > 1 ? `, and ${faults.length - 1} more like it` : ''}`;
}

/** One short line for each kind of fault in a report, or in another of its lists. */
export function summariseFaults(report: VerifyReport, faults: readonly Fault[] = report.faults): string[] {
  const kinds = new Set(faults.map(({ kind }: Fault): FaultKind => kind));
  return [...kinds].map((kind: FaultKind): string =>
    lineFor(
      kind,
      faults.filter((fault: Fault): boolean => fault.kind === kind),
      report,
    ),
  );
}

/** What the verdict rests on, and what it leaves open. */
export function scopeText({ checked, unchecked }: VerifyReport): string {
  const open = unchecked.map(({ check, reason }: Unchecked): string => `${CHECK_NAMES[check]} (${reason})`);
  const made = checked.map((check: Check): string => CHECK_NAMES[check]).join(', ') || 'nothing';
  return `checked: ${made}${open.length > 0 ? `; not checked: ${open.join(', ')}` : ''}`;
}

/** The text that `mezzanine verify` prints for a file. */
export function verifyText(report: VerifyReport): string {
  const { ok, path, kind, tolerated, notes } = report;
  const lines = (prefix: string, texts: readonly string[]): string[] =>
    texts.map((text: string): string => `  ${prefix}${text}`);
  return [
    `${ok ? 'ok' : 'FAILED'}  ${path}${kind === 'recording' ? ' (recording)' : ''}  ${scopeText(report)}`,
    ...lines('', summariseFacts(report)),
    ...lines('fault: ', summariseFaults(report)),
    ...lines('within the limits: ', summariseFaults(report, tolerated)),
    ...lines('note: ', notes),
  ].join('\n');
}
