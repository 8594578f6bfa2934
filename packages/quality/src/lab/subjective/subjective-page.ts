import { basename } from 'node:path';
import { counted } from '@wave-mezzanine/core';
import { bars, type ChartPoint, markup, type Markup, xyChart } from '@wave-mezzanine/report';
import type { Dataset } from '../dataset/dataset-schema.js';
import { figure, seriesByContent, type Summary, summaryPage, type Table } from '../tables.js';
import type { ContentAmbiguity, Observer, RatedVideo, SubjectiveResult } from './subjective.js';

const isDescribed = ({ bias, rejected }: Observer): boolean => bias !== null || rejected !== null;

export function subjectiveSummary({ dataset, model, videos, observers, contents, notes }: SubjectiveResult): Summary {
  const rejected = observers.filter((observer: Observer): boolean => observer.rejected === true);
  const ofVideos: Table = [
    ['video', 'score', '95% ±'],
    ...videos.map(({ distorted, score, ci95 }: RatedVideo): string[] => [
      basename(distorted),
      figure(score),
      figure(ci95),
    ]),
  ];
  const ofObservers: Table = [
    ['observer', 'bias', 'inconsistency', 'rejected'],
    ...observers.map((one: Observer): string[] => [
      one.name,
      figure(one.bias),
      figure(one.inconsistency),
      one.rejected === null ? '-' : one.rejected ? 'yes' : 'no',
    ]),
  ];
  const ofContents: Table = [
    ['content', 'ambiguity'],
    ...contents.map(({ contentId, ambiguity }: ContentAmbiguity): string[] => [String(contentId), figure(ambiguity)]),
  ];
  return {
    title: `${model} scores of ${dataset}`,
    lines: [
      `${counted(videos.length, 'video')}, rated by ${counted(observers.length, 'observer')}`,
      ...(rejected.length > 0
        ? [`Rejected observers: ${rejected.map(({ name }: Observer): string => name).join(', ')}`]
        : []),
    ],
    tables: [
      ofVideos,
      ...(observers.some(isDescribed) ? [ofObservers] : []),
      ...(contents.length > 0 ? [ofContents] : []),
    ],
    notes,
  };
}

export function subjectivePage(result: SubjectiveResult, { entries }: Dataset): string {
  const dots = result.videos.map(({ distorted, score, ci95 }: RatedVideo, index: number): ChartPoint => ({
    ...{ x: index + 1, y: score, error: ci95 ?? undefined },
    text: `${basename(distorted)}: ${figure(score)}`,
  }));
  const ofObservers = (['bias', 'inconsistency'] as const).map((key: 'bias' | 'inconsistency'): Markup => {
    const values = result.observers.flatMap((one: Observer): [string, number][] =>
      one[key] === null ? [] : [[`observer ${one.name}${one.rejected ? ' (rejected)' : ''}`, one[key]]],
    );
    return values.length === 0
      ? markup``
      : markup`<h3>Each observer's ${key}</h3>${bars(key, Object.fromEntries(values))}`;
  });
  const scores = xyChart(
    { x: "Video, in the dataset's order", y: `${result.model} score` },
    seriesByContent(entries, dots),
  );
  return summaryPage(
    'subjective',
    subjectiveSummary(result),
    markup`<h3>Scores, with their 95% intervals</h3>${scores}${ofObservers}`,
  );
}
