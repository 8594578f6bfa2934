import { type ErrorCode, isMezzanineError } from '@wave-mezzanine/core';

/** Why one of several files could not be examined. */
export interface FileError {
  /** A stable name for the kind of failure. */
  readonly code: ErrorCode;
  /** A sentence for people. */
  readonly message: string;
}

const ERRORS_OF_ONE_FILE: readonly ErrorCode[] = ['INPUT_UNREADABLE', 'SOURCE_UNSUPPORTED', 'SOURCE_DAMAGED'];

/** Throws again any error that is not one file's own, and so would meet the next file too. */
export function asFileError(error: unknown): FileError {
  if (!isMezzanineError(error) || !ERRORS_OF_ONE_FILE.includes(error.code)) throw error;
  return { code: error.code, message: error.message };
}
