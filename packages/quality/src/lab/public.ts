// Users import these from `wave-mezzanine/lab`.
export { bdRate, type BdRateOptions, type BdRateResult, type CurveInput } from './bd-rate/bd-rate.js';
export type { RatePoint } from './bd-rate/curves.js';
export type { PairOptions } from './dataset/given-pair.js';
export type { DatasetVideo } from './dataset/read-dataset.js';
export { explainScore, type ExplainOptions, type Explanation } from './explain/explain.js';
export { type ClearedCache, clearFeatureCache } from './features/cache.js';
export type { CacheUse } from './features/measure-assets.js';
export type { ComparedPicture, FeatureExtractor, LabPlugin, MeasurePair, Regressor } from './features/plugins.js';
export type { MetricOptions } from './features/video-metric.js';
export type { Agreement } from './judging/agreement.js';
export type { JudgedVideo, Judgement } from './judging/judgement.js';
export { testMetric, type TestOptions } from './judging/test-metric.js';
export type { DatasetOptions, LabOptions, MeasuringOptions } from './options.js';
export {
  type ContentAmbiguity,
  type Observer,
  type RatedVideo,
  type SubjectiveOptions,
  type SubjectiveResult,
  subjectiveScores,
} from './subjective/subjective.js';
export {
  crossValidate,
  type CrossValidationOptions,
  type CrossValidationResult,
  type Fold,
} from './training/cross-validate.js';
export { type TrainingResult, trainModel } from './training/train.js';
