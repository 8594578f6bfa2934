export { verify, type VerifyOptions } from './verify.js';
export { type UnverifiedFile, verifyFiles, type VerifyFilesOptions } from './verify-files.js';
export type {
  AvOffset,
  Fault,
  FaultKind,
  FrameTally,
  NoiseTally,
  OffsetSample,
  Section,
  VerifyReport,
} from './verify-report.js';
export { requireVerified } from './require-verified.js';
export type { FileError } from './file-error.js';
export { formatQuality, type QualityFormat } from './quality/format-quality.js';
export type { RawOptions } from './quality/open-video.js';
export { quality, type QualityOptions } from './quality/quality.js';
export { qualityBatch, type UnscoredPair } from './quality/quality-batch.js';
export type { FrameQuality, Metrics, Pairing, PooledScore, QualityReport } from './quality/quality-report.js';
