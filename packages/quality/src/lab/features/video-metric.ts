import { MezzanineError } from '@wave-mezzanine/core';
import { builtInModel, loadModel } from '../../score/model/load-model.js';
import { readModelSet } from '../../score/model/model-file.js';
import { finalScore } from '../../score/model/predictor.js';
import { type MetricName, parseMetric } from '../../score/pooling.js';
import type { Job } from '../options.js';
import { BUILT_IN_FEATURES, type Feature, scoreFeature } from './feature.js';
import { isOurs, labModel, unknownFeature } from './lab-model.js';
import { type MeasuredAsset, rowAt } from './measure-assets.js';

/** Which metric scores the videos. */
export interface MetricOptions {
  /** Default: `vmaf`. */
  readonly metric?: MetricName | undefined;
  /** For VMAF: `default`, `phone`, `4k`, `neg`, or the path of a model file. Default: `default`. */
  readonly model?: string | undefined;
}

export interface VideoMetric {
  /** For people. */
  readonly name: string;
  readonly features: readonly Feature[];
  /** Pools the frames' scores. */
  readonly score: (asset: MeasuredAsset) => number;
}

/** A model file is run here where its features are known, so that models which share them decode a video once. */
export async function chooseMetric({ metric: typed = 'vmaf', model }: MetricOptions, job: Job): Promise<VideoMetric> {
  const metric = parseMetric(String(typed));
  const name = model === undefined ? metric.name : `${metric.name} (${model})`;
  const single = (feature: Feature): VideoMetric => ({
    name,
    features: [feature],
    score: ({ columns }: MeasuredAsset): number => job.pool.of(columns[0]!),
  });
  if (metric.extractor) {
    if (model !== undefined)
      throw new MezzanineError('INVALID_OPTION', `A model is for VMAF, and not for ${metric.name}.`);
    return single(BUILT_IN_FEATURES.find(({ column }: Feature): boolean => column === metric.column)!);
  }
  model ??= 'default';
  const set = builtInModel(model) ? undefined : await readModelSet(model);
  if (!set || (!isOurs(set) && unknownFeature(set, job.plugins)))
    return single(scoreFeature({ name: model, model: await loadModel(model) }));
  const { member, features } = labModel(set, model, job);
  const score = (asset: MeasuredAsset): number =>
    job.pool.of(asset.frames.map((_: number, index: number): number => finalScore(member, rowAt(asset, index))));
  return { name, features, score };
}
