// Users import these from `wave-mezzanine/verify`.
export { formatQuality, type QualityFormat } from './score/format-quality.js';
export type { RawOptions } from './score/pictures/open-video.js';
export type { MetricName, Pooling } from './score/pooling.js';
export { quality } from './score/quality.js';
export { qualityBatch, type UnscoredPair } from './score/quality-batch.js';
export type { QualityOptions } from './score/quality-options.js';
export type {
  ConfidenceInterval,
  FrameQuality,
  Metrics,
  Pairing,
  PooledScore,
  QualityReport,
} from './score/quality-report.js';
