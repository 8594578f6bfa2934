import { basename } from 'node:path';
import { counted, greatest, least, MezzanineError, numbersIn, type Point } from '@wave-mezzanine/core';
import { type ChartPoint, withReportFile, xyChart } from '@wave-mezzanine/report';
import type { Entry } from '../dataset/dataset-schema.js';
import { type DatasetVideo, describeEntry } from '../dataset/read-dataset.js';
import type { CacheUse } from '../features/measure-assets.js';
import type { Job } from '../options.js';
import { figure, seriesByContent, type Summary, summaryPage, type Table } from '../tables.js';
import { type Agreement, agreementOf, logisticMapping } from './agreement.js';
import type { Labelled } from './labelled.js';

/** One video's prediction, beside the viewers' score. */
export interface JudgedVideo extends DatasetVideo {
  /** The viewers' score. */
  readonly label: number;
  /** The metric's or the model's score. */
  readonly predicted: number;
  /** The prediction on the viewers' scale. */
  readonly mapped: number;
  /** The pooled features by name, where a model was trained. */
  readonly features?: Readonly<Record<string, number>>;
}

/** How well a metric or a model agrees with a dataset's viewers. */
export interface Judgement extends Agreement, CacheUse {
  /** The name of the dataset whose videos were predicted. */
  readonly dataset: string;
  /** What made the predictions, in words. */
  readonly predictor: string;
  /** The model that made the labels from raw votes. Null where they are the dataset's own. */
  readonly subjectiveModel: string | null;
  /** In the dataset's order. */
  readonly videos: readonly JudgedVideo[];
  /** What was assumed, converted or left out. */
  readonly notes: readonly string[];
}

export interface Prediction extends Pick<JudgedVideo, 'predicted' | 'features'> {
  /** The video's place in its dataset. */
  readonly index: number;
}

/** A judgement, and the dataset's entry for each of its videos. */
export interface Judged<Result extends Judgement = Judgement> {
  readonly result: Result;
  readonly entries: readonly Entry[];
}

const CURVE_STEPS = 60;

const columnOf = (videos: readonly Pick<JudgedVideo, 'label' | 'predicted'>[], key: 'label' | 'predicted'): number[] =>
  videos.map((video: Pick<JudgedVideo, 'label' | 'predicted'>): number => video[key]);

export function judge(
  set: Labelled,
  predictor: string,
  predictions: readonly Prediction[],
  use: CacheUse,
  { notes }: Job,
): Judged {
  const unmapped = predictions.map(({ index, ...prediction }: Prediction): Omit<JudgedVideo, 'mapped'> => ({
    ...describeEntry(set.entries[index]!, index),
    label: set.labels[index]!,
    ...prediction,
  }));
  const [predicted, labels] = [columnOf(unmapped, 'predicted'), columnOf(unmapped, 'label')];
  const mapped = predicted.map(logisticMapping(predicted, labels));
  const agreement = agreementOf(mapped, labels);
  if (least(predicted) === greatest(predicted) || !Object.values(agreement).every(Number.isFinite)) {
    throw new MezzanineError(
      'SOURCE_UNSUPPORTED',
      `The scores of ${predictor} do not vary with those of "${set.path}", so there is no agreement to measure.`,
      {
        remedy: "Check that the videos differ, and that a model's score_clip suits the scale of the labels.",
      },
    );
  }
  const videos = unmapped.map((video: Omit<JudgedVideo, 'mapped'>, index: number): JudgedVideo => ({
    ...video,
    mapped: mapped[index]!,
  }));
  const { name: dataset, subjectiveModel } = set;
  return {
    result: {
      dataset,
      predictor,
      subjectiveModel,
      ...agreement,
      measured: use.measured,
      cached: use.cached,
      videos,
      notes,
    },
    entries: predictions.map(({ index }: Prediction): Entry => set.entries[index]!),
  };
}

export function judgementSummary(result: Judgement & { readonly chosen?: object }): Summary {
  const { srcc, pcc, kendall, rmse, subjectiveModel, chosen } = result;
  return {
    title: `${result.predictor} against ${result.dataset}${subjectiveModel ? `, scored by ${subjectiveModel}` : ''}`,
    lines: [
      `SRCC ${figure(srcc)}, PCC ${figure(pcc)}, Kendall ${figure(kendall)}, RMSE ${figure(rmse)}`,
      ...(chosen ? [`The search chose most often: ${JSON.stringify(chosen)}`] : []),
      `${counted(result.videos.length, 'video')}; ${counted(result.measured, 'pair')} measured, and ${result.cached} from the cache`,
    ],
    tables: [],
    notes: result.notes,
  };
}

function judgementPage(command: string, { result, entries }: Judged): string {
  const { videos } = result;
  const dots = videos.map(({ distorted, label, predicted }: JudgedVideo): ChartPoint => ({
    ...{ x: predicted, y: label },
    text: `${basename(distorted)}: predicted ${figure(predicted)}, viewers ${figure(label)}`,
  }));
  const predicted = columnOf(videos, 'predicted');
  const [mapping, from, to] = [
    logisticMapping(predicted, columnOf(videos, 'label')),
    least(predicted),
    greatest(predicted),
  ];
  const line = numbersIn({ first: 0, last: CURVE_STEPS }).map((step: number): Point => {
    const x = from + ((to - from) * step) / CURVE_STEPS;
    return { x, y: mapping(x) };
  });
  const chart = xyChart({ x: 'Predicted score', y: "Viewers' score" }, [
    ...seriesByContent(entries, dots),
    { name: 'fitted curve', line },
  ]);
  const listed: Table = [
    ['video', 'content', 'viewers', 'predicted', "on the viewers' scale"],
    ...videos.map((video: JudgedVideo): string[] => [
      basename(video.distorted),
      String(video.contentId),
      figure(video.label),
      figure(video.predicted),
      figure(video.mapped),
    ]),
  ];
  return summaryPage(command, { ...judgementSummary(result), tables: [listed] }, chart);
}

/** Does `work`, and writes its scatter plot where the job asks for a report. */
export async function withScatterPlot<Result extends Judgement>(
  command: string,
  job: Job,
  inputs: readonly string[],
  work: () => Promise<Judged<Result>>,
): Promise<Result> {
  const { result } = await withReportFile(
    job.report,
    { inputs, signal: job.signal },
    work,
    (judged: Judged<Result>): string => judgementPage(command, judged),
  );
  return result;
}
