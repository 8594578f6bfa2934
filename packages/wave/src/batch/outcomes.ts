import { toMezzanineError } from '@wave-mezzanine/core';
import type { BatchResult, StreamFailure, StreamOutcome } from './batch-types.js';

export function failureOf(error: unknown): StreamFailure {
  const { code, message, remedy, log } = toMezzanineError(error);
  return { code, message, remedy, log };
}

export function batchResult(streams: readonly StreamOutcome[]): BatchResult {
  return { ok: streams.every((stream: StreamOutcome): boolean => stream.status !== 'failed'), streams };
}
