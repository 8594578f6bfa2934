import { counted } from '@wave-mezzanine/core';
import { FRAME_FAULTS, framesText } from './frames/judge-section.js';
import { piecesText } from './noise/judge-noise.js';
import { offsetText } from './sync/judge-sync.js';
import type { AvOffset, Fault, FaultKind, Section, VerifyReport } from './verify-report.js';

const isFrameFault = (kind: FaultKind): kind is keyof typeof FRAME_FAULTS => kind in FRAME_FAULTS;

function lineFor(kind: FaultKind, faults: readonly Fault[], { noise, avOffsetMs }: VerifyReport): string {
  const frames = faults.flatMap((fault: Fault): readonly number[] => fault.frames ?? []);
  if (isFrameFault(kind) && frames.length > 0) return framesText(kind, frames);
  if (kind === 'noise-missing' && noise) return piecesText(kind, noise.missing);
  if (kind === 'noise-out-of-place' && noise) return piecesText(kind, noise.outOfPlace);
  if (kind === 'av-offset' && avOffsetMs) {
    const { min, max, limit, samples } = avOffsetMs;
    const where = `${faults.length} of ${counted(samples.length, 'beep')}`;
    return `the sound is up to ${offsetText(-min > max ? min : max)}: over the limit of ${limit} ms at ${where}`;
  }
  if (kind === 'metadata')
    return `the JSON does not match: ${faults.map(({ message }: Fault): string => message).join('; ')}`;
  return `${faults[0]!.message}${faults.length > 1 ? `, and ${faults.length - 1} more like it` : ''}`;
}

/** One short line for each kind of fault in a report. */
export function summariseFaults(report: VerifyReport): string[] {
  const kinds = new Set(report.faults.map(({ kind }: Fault): FaultKind => kind));
  return [...kinds].map((kind: FaultKind): string =>
    lineFor(
      kind,
      report.faults.filter((fault: Fault): boolean => fault.kind === kind),
      report,
    ),
  );
}

function sectionLine({ label, frameRate, pictureRate, firstFrame, lastFrame, frames, ...section }: Section): string {
  return [
    `${label === null ? 'no label' : `"${label}"`} at ${frameRate} fps${pictureRate === frameRate ? '' : `, seen at ${pictureRate}`}:`,
    ` ${frames.seen} of ${counted(frames.expected, 'frame')} (${firstFrame}-${lastFrame})`,
    section.startIndicator ? ', start frame' : '',
    section.endIndicator ? ', end frame' : '',
  ].join('');
}

function offsetLine({ min, median, max, uncertainty, samples }: AvOffset): string {
  const signed = (value: number): string => `${value > 0 ? '+' : ''}${value.toFixed(1)}`;
  const within = uncertainty > 0 ? `, each good to ${uncertainty} ms` : '';
  return `A/V offset ${signed(median)} ms (${signed(min)} to ${signed(max)} over ${counted(samples.length, 'beep')}${within})`;
}

/** What was measured, a line each. */
export function summariseFacts({ sections, avOffsetMs, noise, metadataPath }: VerifyReport): string[] {
  return [
    ...sections.map(sectionLine),
    ...(avOffsetMs ? [offsetLine(avOffsetMs)] : []),
    ...(noise ? [`${noise.found} of ${counted(noise.expected, 'piece')} of noise`] : []),
    ...(metadataPath === null ? [] : [`MD5 and properties checked against ${metadataPath}`]),
  ];
}

/** The text that `mezzanine verify` prints for a file. */
export function verifyText(report: VerifyReport): string {
  return [
    `${report.ok ? 'ok' : 'FAILED'}  ${report.path}${report.kind === 'recording' ? ' (recording)' : ''}`,
    ...summariseFacts(report).map((line: string): string => `  ${line}`),
    ...summariseFaults(report).map((line: string): string => `  fault: ${line}`),
    ...report.notes.map((line: string): string => `  note: ${line}`),
  ].join('\n');
}
