import { clockText, type Point } from '@wave-mezzanine/core';
import { inputArguments } from '@wave-mezzanine/media';
import {
  type Axis,
  type Lane,
  list,
  markup,
  type Markup,
  type Moment,
  page,
  plot,
  table,
  thumbnails,
  timeline,
} from '@wave-mezzanine/report';
import { FRAME_FAULTS } from './frames/judge-section.js';
import { joinLine, stallLine, summariseFacts } from './facts.js';
import type { Join, Stall } from './playback-report.js';
import { scopeText, summariseFaults } from './summary.js';
import { allowedText } from './sync/offset.js';
import type { UnverifiedFile } from './verify-files.js';
import type { Fault, FaultKind, OffsetSample, Section, VerifyReport } from './verify-report.js';

const MAX_THUMBNAILS = 24;
const MAX_ROWS = 500;

type TimedFault = Fault & { readonly time: number };
type Stretch = Lane['stretches'][number];

function lanesOf({ sections, switches, splices, stalls }: VerifyReport, faults: readonly TimedFault[]): Lane[] {
  const stretchOf = ({ time, frames = [], message, kind }: TimedFault): Stretch => {
    const rate = sections.findLast(({ startTime }: Section): boolean => startTime <= time)?.frameRate ?? Infinity;
    return { from: time, to: time + (kind === 'missing' ? 0 : frames.length / rate), text: message };
  };
  const kinds = [...new Set(faults.map(({ kind }: Fault): FaultKind => kind))];
  const parts = sections.map(({ startTime, endTime, label }: Section): Stretch => ({
    from: startTime,
    to: endTime,
    text: label ?? '',
  }));
  const joins = (kind: 'switch' | 'splice', list: readonly Join[]): Stretch[] =>
    list.map((join: Join): Stretch => ({ from: join.time, to: join.time, text: joinLine(kind, join) }));
  const held = stalls.map((stall: Stall): Stretch => ({
    from: stall.time,
    to: stall.time + stall.durationMs / 1000,
    text: stallLine(stall),
  }));
  const events: Lane[] = [
    { name: 'switches', style: 'band', stretches: joins('switch', switches) },
    { name: 'splices', style: 'band', stretches: joins('splice', splices) },
    { name: 'stalls', style: 'mark', stretches: held },
  ];
  return [
    { name: 'sections', style: 'band', stretches: parts },
    ...events.filter(({ stretches }: Lane): boolean => stretches.length > 0),
    ...kinds.map((name: FaultKind): Lane => ({
      name,
      style: 'mark',
      stretches: faults.filter(({ kind }: Fault): boolean => kind === name).map(stretchOf),
    })),
  ];
}

function offsetPlot({ avOffsetMs }: VerifyReport, axis: Axis): Markup {
  if (!avOffsetMs) return markup``;
  const { allowed, samples } = avOffsetMs;
  const points = samples.map(({ time, offsetMs }: OffsetSample): Point => ({ x: time, y: offsetMs }));
  const band = `The shaded band is allowed: ${allowedText(avOffsetMs)}.`;
  if (allowed.max === -allowed.min) {
    return markup`<h3>A/V offset</h3><p class="note">Above zero, the sound is late. ${band}</p>
${plot('A/V offset', axis, points, ' ms', allowed.max)}`;
  }
  // A chart's band reaches equally far above and below zero, so uneven limits get a chart of their own.
  const shares = points.map(({ x, y }: Point): Point => ({ x, y: (100 * y) / (y < 0 ? -allowed.min : allowed.max) }));
  return markup`<h3>A/V offset</h3><p class="note">Above zero, the sound is late.</p>
${plot('A/V offset', axis, points, ' ms')}
<h3>A/V offset as a share of its limit</h3><p class="note">${band}</p>
${plot('A/V offset as a share of its limit', axis, shares, '%', 100)}`;
}

function faultTable(faults: readonly Fault[]): Markup {
  if (faults.length === 0) return markup``;
  const rows = faults
    .slice(0, MAX_ROWS)
    .map(({ time, kind, message }: Fault): string[] => [
      time === undefined ? '' : clockText(Math.max(0, time)),
      kind,
      message,
    ]);
  const rest = faults.length > MAX_ROWS ? [`${faults.length - MAX_ROWS} more are in the JSON output.`] : [];
  return markup`<h3>Faults</h3>${table(['Time', 'Kind', 'What'], rows)}${list(rest, 'note')}`;
}

async function fileSection(report: VerifyReport | UnverifiedFile, signal: AbortSignal | undefined): Promise<Markup> {
  const heading = markup`<h2><span class="${report.ok ? 'good' : 'bad'}">${report.ok ? 'OK' : 'Failed'}</span> ${report.path}</h2>`;
  if ('error' in report) return markup`<section>${heading}${list([report.error.message], 'bad')}</section>\n`;
  const tolerated = summariseFaults(report, report.tolerated).map(
    (line: string): string => `Within the limits: ${line}`,
  );
  const axis = { from: 0, to: report.duration, unit: ' s' };
  const timed = report.faults.filter((fault: Fault): fault is TimedFault => fault.time !== undefined);
  const moments = timed
    .filter(({ kind }: Fault): boolean => kind in FRAME_FAULTS || kind === 'damaged')
    .slice(0, MAX_THUMBNAILS)
    .map(({ time, kind, message }: TimedFault): Moment => ({
      time,
      caption: `${clockText(Math.max(0, time))}: ${message}${kind === 'missing' ? ' (the picture beside the gap)' : ''}`,
    }));
  return markup`<section>${heading}
<p>${scopeText(report)}</p>
${list(summariseFacts(report))}${list(summariseFaults(report), 'bad')}${list([...tolerated, ...report.notes], 'note')}
<h3>Timeline</h3>${timeline(axis, lanesOf(report, timed))}
${offsetPlot(report, axis)}
${await thumbnails('Faulty frames', inputArguments(report.path), moments, signal)}
${faultTable(report.faults)}
</section>\n`;
}

export async function verifyPage(
  reports: readonly (VerifyReport | UnverifiedFile)[],
  signal: AbortSignal | undefined,
): Promise<string> {
  const sections: Markup[] = [];
  for (const report of reports) sections.push(await fileSection(report, signal));
  return page('mezzanine verify', sections);
}
