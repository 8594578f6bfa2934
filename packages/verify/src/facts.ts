import { clockText, counted } from '@wave-mezzanine/core';
import { allowedText } from './sync/offset.js';
import type { Drift, Join, JoinSide, Limits, Stall } from './playback-report.js';
import type { AvOffset, Section, VerifyReport } from './verify-report.js';

/** The JSON output has the rest. */
const MAX_LISTED = 12;

const signed = (value: number): string => `${value > 0 ? '+' : ''}${value.toFixed(1)}`;
const labelText = (label: string | null): string => (label === null ? 'no label' : `"${label}"`);

function listed<Item>(items: readonly Item[], plural: string, line: (item: Item) => string): string[] {
  const rest = items.length - MAX_LISTED;
  return [...items.slice(0, MAX_LISTED).map(line), ...(rest > 0 ? [`and ${rest} more ${plural}`] : [])];
}

function sectionLine({ label, frameRate, pictureRate, firstFrame, lastFrame, frames, ...section }: Section): string {
  return [
    `${labelText(label)} at ${frameRate} fps${pictureRate === frameRate ? '' : `, seen at ${pictureRate}`}:`,
    ` ${frames.seen} of ${counted(frames.expected, 'frame')} (${firstFrame}-${lastFrame})`,
    section.startIndicator ? ', start frame' : '',
    section.endIndicator ? ', end frame' : '',
  ].join('');
}

export function joinLine(kind: 'switch' | 'splice', { time, from, to, gapMs }: Join): string {
  const side = ({ label, size, frameRate, frame }: JoinSide): string =>
    [
      labelText(label),
      ...(from.size === to.size ? [] : [size]),
      ...(from.frameRate === to.frameRate ? [] : [`${frameRate} fps`]),
      `frame ${frame}`,
    ].join(' ');
  const gap = gapMs === 0 ? 'no gap' : `${gapMs > 0 ? 'a gap' : 'an overlap'} of ${Math.abs(gapMs)} ms`;
  return `${kind} at ${clockText(time)} from ${side(from)} to ${side(to)}, with ${gap}`;
}

export function stallLine({ time, frame, durationMs }: Stall): string {
  return `stall of ${durationMs} ms at ${clockText(time)}, on frame ${frame}`;
}

function driftLine({ msPerMinute, uncertainty }: Drift): string {
  const figure = `${signed(msPerMinute)} ± ${uncertainty} ms a minute`;
  return Math.abs(msPerMinute) > uncertainty ? `drift ${figure}` : `no clear drift (${figure})`;
}

function offsetLines(offset: AvOffset): string[] {
  const { min, median, max, uncertainty, samples, drift } = offset;
  const within = uncertainty > 0 ? `, each good to ${uncertainty} ms` : '';
  return [
    `A/V offset ${signed(median)} ms (${signed(min)} to ${signed(max)} over ${counted(samples.length, 'beep')}${within})`,
    ...(drift ? [driftLine(drift)] : []),
  ];
}

function limitsLine(limits: Limits, { avOffsetMs, noise }: VerifyReport): string {
  const { name, lostFrames, stallMs, startUpMs, inSyncPercent, lostNoise } = limits;
  const share = inSyncPercent < 100 ? ` at ${inSyncPercent}% of the beeps` : '';
  const parts = [
    lostFrames > 0 ? `${lostFrames} frames lost in mid-play` : 'no frame lost',
    stallMs > 0 ? `${stallMs} ms of stalls` : 'no stall',
    ...(startUpMs === null ? [] : [`start-up in ${startUpMs} ms`]),
    ...(avOffsetMs ? [`sound ${allowedText(avOffsetMs)}${share}`] : []),
    ...(noise ? [`${Object.values(lostNoise).join('/')} pieces of noise lost at the start/middle/end`] : []),
  ];
  return `limits (${name}): ${parts.join(', ')}`;
}

/** What was measured, a line each. */
export function summariseFacts(report: VerifyReport): string[] {
  const { avOffsetMs, noise, metadataPath, startUp, refreshRate, calibration } = report;
  const origin = startUp?.from === 'play' ? 'the test runner\'s "play"' : 'the start of the recording';
  return [
    ...report.sections.map(sectionLine),
    ...listed(report.switches, 'switches', (join: Join): string => joinLine('switch', join)),
    ...listed(report.splices, 'splices', (join: Join): string => joinLine('splice', join)),
    refreshRate && `screen at ${refreshRate.hertz} Hz${refreshRate.inferred ? ', going by the cadence' : ''}`,
    startUp && `start-up delay ${startUp.delayMs} ms from ${origin}`,
    ...listed(report.stalls, 'stalls', stallLine),
    ...(avOffsetMs ? offsetLines(avOffsetMs) : []),
    calibration &&
      `camera's own offset ${signed(calibration.offsetMs)} ms taken off (${calibration.pairs} beeps in ${calibration.path})`,
    noise && `${noise.found} of ${counted(noise.expected, 'piece')} of noise`,
    metadataPath && `MD5 and properties checked against ${metadataPath}`,
    report.reader === 'zbar' ? 'QR codes read by ZBar' : null,
    limitsLine(report.limits, report),
  ].filter((line: string | null): line is string => line !== null);
}
