import { counted, invalidOption, sizeText } from '@wave-mezzanine/core';
import { markup, Markup } from '@wave-mezzanine/report';
import { type Metric, METRICS } from './pooling.js';
import type { UnscoredPair } from './quality-batch.js';
import type { FrameQuality, QualityReport } from './quality-report.js';

/** The ways that `formatQuality` can write scores. */
export type QualityFormat = 'text' | 'csv' | 'xml';

type Result = QualityReport | UnscoredPair;

const POOLED_NAMES: readonly string[] = ['mean', 'harmonic mean', 'minimum'];
const PAIRED = { order: 'in order', 'frame-number': 'by frame number', time: 'by time' } as const;

export const pooledHead = ({ pool }: QualityReport): string[] => ['', ...POOLED_NAMES, ...(pool ? [pool] : [])];

export function pooledRows({ pooled, pool, aggregate }: QualityReport): string[][] {
  return METRICS.map(({ key, name, unit, decimals }: Metric): string[] => {
    const score = pooled[key];
    const values = [score?.mean, score?.harmonicMean, score?.min, ...(pool ? [aggregate[key]] : [])];
    return [name, ...values.map((value?: number | null): string => (score ? value!.toFixed(decimals) + unit : '-'))];
  });
}

export function intervalLines({ interval }: QualityReport): string[] {
  if (!interval) return [];
  const { low, high, bagging, stddev } = interval;
  return [
    `VMAF's 95% interval is ${low.toFixed(2)} to ${high.toFixed(2)}: bootstrap mean ${bagging.toFixed(2)}, deviation ${stddev.toFixed(2)}`,
  ];
}

export function comparisonText({ frames, pairing, pixelFormat, model, ...size }: QualityReport): string {
  return `${counted(frames.length, 'frame')} paired ${PAIRED[pairing.by]}, at ${sizeText(size)} ${pixelFormat}${model === null ? '' : `, model ${model}`}`;
}

function textOf(result: Result): string {
  const title = `${result.distorted} against ${result.reference}`;
  if ('error' in result) return `${title}\n  error: ${result.error.message} [${result.error.code}]`;
  const rows = [pooledHead(result), ...pooledRows(result)].map(([name = '', ...cells]: readonly string[]): string =>
    [name.padEnd(7), ...cells.map((cell: string): string => cell.padStart(15))].join(''),
  );
  return [
    title,
    comparisonText(result),
    ...rows,
    ...intervalLines(result),
    ...result.notes.map((note: string): string => `note: ${note}`),
  ].join('\n  ');
}

function columnsOf({ features, interval, ...frame }: FrameQuality): Record<string, number | null> {
  const spread = interval && {
    vmafBagging: interval.bagging,
    vmafStddev: interval.stddev,
    vmafLow: interval.low,
    vmafHigh: interval.high,
  };
  return { ...frame, ...features, ...spread };
}

function csvOf(results: readonly Result[]): string {
  const reports = results.filter((result: Result): result is QualityReport => !('error' in result));
  const names = [
    ...new Set(reports.flatMap(({ frames }: QualityReport): string[] => Object.keys(columnsOf(frames[0]!)))),
  ];
  // A spreadsheet would run a name that starts like a formula. With ./ before it, it is still the same path.
  const cell = (path: string): string => `"${path.replace(/^[=+\-@\t\r]/, './$&').replaceAll('"', '""')}"`;
  const rows = reports.flatMap(({ reference, distorted, frames }: QualityReport): string[] =>
    frames
      .map(columnsOf)
      .map((columns: Record<string, number | null>): string =>
        [cell(reference), cell(distorted), ...names.map((name: string): number | string => columns[name] ?? '')].join(
          ',',
        ),
      ),
  );
  return [['reference', 'distorted', ...names].join(','), ...rows].join('\n');
}

function attributes(values: object): Markup[] {
  return Object.entries(values).flatMap(([name, value]: [string, string | number | null]): Markup[] =>
    value === null ? [] : [markup` ${new Markup(name.replace(/[^\w.-]/g, '_'))}="${value}"`],
  );
}

function xmlOf(result: Result): Markup {
  if ('error' in result) {
    const { error, ...paths } = result;
    return markup`  <pair${attributes(paths)}>\n    <error code="${error.code}">${error.message}</error>\n  </pair>\n`;
  }
  const { pairing, aggregate, interval, pooled, frames, notes, ...facts } = result;
  const metrics = METRICS.flatMap(({ key }: Metric): Markup[] =>
    pooled[key] ? [markup`    <pooled metric="${key}"${attributes(pooled[key])}/>\n`] : [],
  );
  return markup`  <pair${attributes(facts)}>
    <pairing${attributes({ ...pairing, unscored: pairing.unscored.join(' ') })}/>
    <aggregate${attributes(aggregate)}/>
${interval ? markup`    <interval${attributes(interval)}/>\n` : ''}${metrics}${notes.map((note: string): Markup => markup`    <note>${note}</note>\n`)}    <frames>
${frames.map((frame: FrameQuality): Markup => markup`      <frame${attributes(columnsOf(frame))}/>\n`)}    </frames>
  </pair>\n`;
}

/** Writes scores as a summary for people, as CSV with a row for each frame, or as XML. */
export function formatQuality(results: readonly (QualityReport | UnscoredPair)[], format: QualityFormat): string {
  switch (format) {
    case 'text':
      return results.map(textOf).join('\n');
    case 'csv':
      return csvOf(results);
    case 'xml':
      return markup`<?xml version="1.0" encoding="UTF-8"?>\n<quality>\n${results.map(xmlOf)}</quality>`.source;
    default:
      throw invalidOption('the format', 'text, csv or xml', format);
  }
}
