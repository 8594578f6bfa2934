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
