/** Why a job failed. Codes are stable, and later releases may add more. */
export type ErrorCode =
  | 'INVALID_OPTION'
  | 'LIMIT_EXCEEDED'
  | 'INVALID_LADDER'
  | 'INPUT_UNREADABLE'
  | 'SOURCE_UNSUPPORTED'
  | 'SOURCE_DAMAGED'
  | 'SEEK_PAST_END'
  | 'DOES_NOT_FIT'
  | 'INVALID_STREAM'
  | 'PLUGIN_FAILED'
  | 'OUTPUT_IS_INPUT'
  | 'OUTPUT_UNWRITABLE'
  | 'DISK_FULL'
  | 'METADATA_MISMATCH'
  | 'VERIFICATION_FAILED'
  | 'FFMPEG_NOT_FOUND'
  | 'FFMPEG_LACKS_FEATURE'
  | 'FFMPEG_FAILED'
  | 'SPEECH_FAILED'
  | 'QUEUE_UNAVAILABLE'
  | 'ABORTED'
  | 'UNEXPECTED';

/** What an error carries besides its code and message. */
export interface ErrorExtras {
  /** What the user can do about it. */
  readonly remedy?: string | undefined;
  /** FFmpeg's last lines, where they explain the failure. */
  readonly log?: readonly string[] | undefined;
  /** The error underneath. */
  readonly cause?: unknown;
}

/** The one error type that the SDK throws. */
export class MezzanineError extends Error {
  /** Always `MezzanineError`. */
  override readonly name: string = 'MezzanineError';
  /** A stable name for the kind of failure. */
  readonly code: ErrorCode;
  /** What the user can do about it. */
  readonly remedy: string | undefined;
  /** FFmpeg's last lines, where they explain the failure. */
  readonly log: readonly string[];

  /** Makes an error whose message names the cause. */
  constructor(code: ErrorCode, message: string, extras: ErrorExtras = {}) {
    super(message, extras.cause === undefined ? undefined : { cause: extras.cause });
    this.code = code;
    this.remedy = extras.remedy;
    this.log = extras.log ?? [];
  }
}

/** Goes by name, because a plugin may have loaded its own copy of the SDK. */
export function isMezzanineError(error: unknown): error is MezzanineError {
  return error instanceof Error && error.name === 'MezzanineError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function systemCodeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}

/** Gives any thrown value a code, and puts `context` before its message. */
export function toMezzanineError(error: unknown, fallback: ErrorCode = 'UNEXPECTED', context?: string): MezzanineError {
  const message = context === undefined ? messageOf(error) : `${context}: ${messageOf(error)}`;
  if (!isMezzanineError(error)) return new MezzanineError(fallback, message, { cause: error });
  if (context === undefined) return error;
  return new MezzanineError(error.code, message, { remedy: error.remedy, log: error.log, cause: error });
}

export function abortError(signal?: AbortSignal): MezzanineError {
  return new MezzanineError('ABORTED', 'The job was stopped before it finished.', { cause: signal?.reason });
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw abortError(signal);
}
