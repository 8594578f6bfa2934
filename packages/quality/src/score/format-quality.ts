import { counted, invalidOption, sizeText } from '@wave-mezzanine/core';
import { markup, Markup } from '@wave-mezzanine/report';
import { type Metric, METRICS } from './pooling.js';
import type { UnscoredPair } from './quality-batch.js';
import type { FrameQuality, QualityReport } from './quality-report.js';

/** The ways that `formatQuality` can write scores. */
export type QualityFormat = 'text' | 'csv' | 'xml';

type Result = QualityReport | UnscoredPair;

export const POOLED_HEAD: readonly string[] = ['', 'mean', 'harmonic mean', 'minimum'];

export function pooledRows({ pooled }: QualityReport): string[][] {
  return METRICS.map(({ key, name, unit, decimals }: Metric): string[] => {
    const score = pooled[key];
    const values = score ? [score.mean, score.harmonicMean, score.min] : [];
    return [name, ...(score ? values.map((value: number): string => value.toFixed(decimals) + unit) : ['-', '-', '-'])];
  });
}

export function comparisonText({ frames, pairing, pixelFormat, model, ...size }: QualityReport): string {
  const paired = pairing.by === 'order' ? 'in order' : 'by frame number';
  return `${counted(frames.length, 'frame')} paired ${paired}, at ${sizeText(size)} ${pixelFormat}${model === null ? '' : `, model ${model}`}`;
}

function textOf(result: Result): string {
  const title = `${result.distorted} against ${result.reference}`;
  if ('error' in result) return `${title}\n  error: ${result.error.message} [${result.error.code}]`;
  const rows = [POOLED_HEAD, ...pooledRows(result)].map(([name = '', ...cells]: readonly string[]): string =>
    [name.padEnd(7), ...cells.map((cell: string): string => cell.padStart(15))].join(''),
  );
  return [title, comparisonText(result), ...rows, ...result.notes.map((note: string): string => `note: ${note}`)].join(
    '\n  ',
  );
}

const columnsOf = ({ features, ...frame }: FrameQuality): Record<string, number | null> => ({ ...frame, ...features });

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
  const { pairing, aggregate, pooled, frames, notes, ...facts } = result;
  const metrics = METRICS.flatMap(({ key }: Metric): Markup[] =>
    pooled[key] ? [markup`    <pooled metric="${key}"${attributes(pooled[key])}/>\n`] : [],
  );
  return markup`  <pair${attributes(facts)}>
    <pairing${attributes({ ...pairing, unscored: pairing.unscored.join(' ') })}/>
    <aggregate${attributes(aggregate)}/>
${metrics}${notes.map((note: string): Markup => markup`    <note>${note}</note>\n`)}    <frames>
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
