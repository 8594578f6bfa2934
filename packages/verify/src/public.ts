export { verify } from './verify.js';
export type { VerifyOptions } from './verify-options.js';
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
export type {
  Calibration,
  Check,
  Drift,
  Join,
  JoinSide,
  Limits,
  RefreshRate,
  Stall,
  StartUp,
  Unchecked,
} from './playback-report.js';
export { type CalibrationClipOptions, writeCalibrationClip } from './calibration/clip.js';
export { measureCalibration } from './calibration/measure.js';
export { requireVerified } from './require-verified.js';
export type { FileError } from './file-error.js';
