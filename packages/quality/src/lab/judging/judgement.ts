import { greatest, least, MezzanineError } from '@wave-mezzanine/core';
import type { Entry } from '../dataset/dataset-schema.js';
import { type DatasetVideo, describeEntry } from '../dataset/read-dataset.js';
import type { CacheUse } from '../features/measure-assets.js';
import type { Job } from '../options.js';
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

export const columnOf = (
  videos: readonly Pick<JudgedVideo, 'label' | 'predicted'>[],
  key: 'label' | 'predicted',
): number[] => videos.map((video: Pick<JudgedVideo, 'label' | 'predicted'>): number => video[key]);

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
