import type { Notice } from '@wave-mezzanine/core';
import type { StreamFailure } from '@wave-mezzanine/wave';
import type { Job } from 'bullmq';
import { decodeFailure } from './job.js';

export const POLL_MS = 250;
/** A submitter gives up on a call that has had no answer for this long. */
export const OUTAGE_LIMIT_MS = 15_000;
const IDLE_NOTICE_MS = 5000;

/** Why a job that returned nothing has ended. */
export function failureOfJob(job: Job | undefined): StreamFailure {
  return decodeFailure(job?.failedReason ?? 'The job was taken off the queue.');
}

/** `lastActive` is when a job was last seen in hand, or ending. */
export function noteIfIdle(lastActive: number, onNotice: ((notice: Notice) => void) | undefined): void {
  if (Date.now() - lastActive <= IDLE_NOTICE_MS) return;
  onNotice?.({ code: 'NO_WORKER', message: 'No worker is taking jobs. Start one with "mezzanine worker".' });
}
