import { greatest, least, type Point } from '@wave-mezzanine/core';
import { list, markup, type Markup, type Moment, page, plot, table, thumbnails } from '@wave-mezzanine/report';
import { comparisonText, intervalLines, pooledHead, pooledRows } from './format-quality.js';
import { type Metric, METRICS } from './pooling.js';
import type { ScoredPair } from './score-pair.js';
import type { UnscoredPair } from './quality-batch.js';
import type { FrameQuality } from './quality-report.js';

const WORST_SHOWN = 3;

function worstMoments(frames: readonly FrameQuality[], { key, name, unit, decimals }: Metric): Moment[] {
  return frames
    .toSorted((a: FrameQuality, b: FrameQuality): number => (a[key] ?? Infinity) - (b[key] ?? Infinity))
    .slice(0, WORST_SHOWN)
    .map((frame: FrameQuality): Moment => ({
      time: frame.time,
      caption: `Frame ${frame.frame}: ${name} ${frame[key]?.toFixed(decimals)}${unit}`,
    }));
}

async function pairSection(result: ScoredPair | UnscoredPair, signal: AbortSignal | undefined): Promise<Markup> {
  const { reference, distorted } = 'error' in result ? result : result.report;
  const heading = markup`<h2>${distorted} <span class="note">against</span> ${reference}</h2>`;
  if ('error' in result) return markup`<section>${heading}${list([result.error.message], 'bad')}</section>\n`;
  const { report, distortedInput } = result;
  const { frames } = report;
  // Frame numbers start again after a splice, but the reference's own count does not.
  const places = frames.map(({ referenceIndex }: FrameQuality): number => referenceIndex + 1);
  const axis = { from: least(places), to: greatest(places), unit: '' };
  const measured = METRICS.filter(({ key }: Metric): boolean => report.pooled[key] !== null);
  const plots = measured.map(({ key, name, unit }: Metric): Markup => {
    const points = frames.flatMap((frame: FrameQuality, index: number): Point[] =>
      frame[key] === null ? [] : [{ x: places[index]!, y: frame[key] }],
    );
    return markup`<h3>${name} by frame</h3>${plot(name, axis, points, unit)}\n`;
  });
  const worst = measured[0] ? worstMoments(frames, measured[0]) : [];
  return markup`<section>${heading}<p>${comparisonText(report)}</p>
${table(pooledHead(report), pooledRows(report))}${list(intervalLines(report))}${list(report.notes, 'note')}
${plots}${await thumbnails('Worst frames', distortedInput, worst, signal)}
</section>\n`;
}

export async function qualityPage(
  results: readonly (ScoredPair | UnscoredPair)[],
  signal: AbortSignal | undefined,
): Promise<string> {
  const sections: Markup[] = [];
  for (const result of results) sections.push(await pairSection(result, signal));
  return page('mezzanine quality', sections);
}
