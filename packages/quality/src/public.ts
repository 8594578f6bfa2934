// Users import these from `wave-mezzanine/verify`.
export { formatQuality, type QualityFormat } from './score/format-quality.js';
export type { RawOptions } from './score/open-video.js';
export { quality, type QualityOptions } from './score/quality.js';
export { qualityBatch, type UnscoredPair } from './score/quality-batch.js';
export type { FrameQuality, Metrics, Pairing, PooledScore, QualityReport } from './score/quality-report.js';
