import { type JobControls, parseOptions, rounded } from '@wave-mezzanine/core';
import { askAhead, inspectSource, statInput } from '@wave-mezzanine/media';
import { prepareQrReader } from '@wave-mezzanine/overlays';
import { measureCalibration } from './calibration/measure.js';
import type { Findings } from './findings.js';
import { judge, type Measurements } from './judge.js';
import { checkMd5, readStatedMetadata } from './metadata-check.js';
import { type Observations, observe } from './observe.js';
import { together } from './together.js';
import { toleratedAmong } from './tolerance.js';
import { type VerifyOptions, verifySchema } from './verify-options.js';
import type { Calibration, Check } from './playback-report.js';
import type { Fault, VerifyReport } from './verify-report.js';

export async function calibrationOf(
  given: VerifyOptions['calibration'],
  controls: JobControls,
): Promise<Calibration | undefined> {
  return typeof given === 'string' ? measureCalibration(given, controls) : given;
}

function checksMade({ sections, avOffsetMs, noise, metadataPath, startUp, limits }: Measurements): Check[] {
  const made: [Check, boolean][] = [
    ['frames', sections.length > 0],
    ['av-sync', avOffsetMs !== null],
    ['noise', noise !== null],
    ['start-up', limits.startUpMs !== null && startUp?.from === 'play'],
    ['metadata', metadataPath !== null],
  ];
  return made.flatMap(([check, wasMade]: [Check, boolean]): Check[] => (wasMade ? [check] : []));
}

function inOrder(faults: readonly Fault[]): Fault[] {
  return faults
    .map((fault: Fault): Fault => (fault.time === undefined ? fault : { ...fault, time: rounded(fault.time, 6) }))
    .sort((a: Fault, b: Fault): number => (a.time ?? -1) - (b.time ?? -1));
}

/**
 * Reads the annotations of a mezzanine, a re-encode of one or a recording of one, and reports what is wrong with
 * it. A fault is part of the report. It throws only where the file cannot be examined.
 *
 * @example
 * const { ok, frames, avOffsetMs } = await verify('out/demo.mp4');
 */
export async function verify(path: string, options: VerifyOptions = {}): Promise<VerifyReport> {
  const settings = { ...options, ...parseOptions('verify', verifySchema, options) };
  await statInput(path, 'video');
  prepareQrReader();
  askAhead();
  const source = await inspectSource(path, options.signal);
  const calibration = (await calibrationOf(settings.calibration, options)) ?? null;
  const findings: Findings = { faults: [], tolerated: [], unchecked: [], notes: new Set() };
  const stated = await readStatedMetadata(path, findings);
  const [seen] = await together(
    options.signal,
    (signal: AbortSignal): [Promise<Observations>, Promise<void> | undefined] => [
      observe(source, { ...settings, signal }),
      stated && checkMd5(path, stated, signal, findings),
    ],
  );
  const measured = judge({ source, stated, calibration, settings, seen }, findings);
  const tolerated = new Set([...findings.tolerated, ...toleratedAmong(findings.faults, measured, measured.limits)]);
  const faults = inOrder(findings.faults.filter((fault: Fault): boolean => !tolerated.has(fault)));
  return {
    path,
    ok: faults.length === 0,
    checked: checksMade(measured),
    unchecked: findings.unchecked,
    ...measured,
    faults,
    tolerated: inOrder([...tolerated]),
    notes: [...findings.notes],
  };
}
