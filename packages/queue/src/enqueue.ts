import type { PlannedStream } from '@wave-mezzanine/wave';
import type { FlowJob, FlowProducer, Queue } from 'bullmq';
import { type JobData, jobId, storedJob } from './job.js';
import { type Guard, QUEUE_NAME } from './redis.js';

export interface PieceJob {
  readonly job: JobData;
  readonly frames: number;
}

/** The job that finishes a stream, and the jobs that it waits for. */
export interface Submission {
  readonly stream: PlannedStream;
  readonly job: JobData;
  readonly pieces: readonly PieceJob[];
}

/** Long enough for a submitter that was stopped to come back. */
const KEEP_ENDED = { age: 7 * 24 * 3600 };

function entryOf(job: JobData): FlowJob {
  // A join runs even after a piece has failed, so that it can give the piece's reason as the stream's.
  const ignoreDependencyOnFailure = job.kind === 'piece';
  const opts = { jobId: jobId(job), removeOnComplete: KEEP_ENDED, removeOnFail: KEEP_ENDED, ignoreDependencyOnFailure };
  return { name: job.kind, queueName: QUEUE_NAME, data: storedJob(job), opts };
}

/** Puts a stream's jobs on the queue, unless they are there already. */
export async function enqueue(
  queue: Queue,
  flows: FlowProducer,
  { job, pieces }: Submission,
  guard: Guard,
): Promise<void> {
  const pieceJobs = pieces.map((piece: PieceJob): JobData => piece.job);
  for (const each of [job, ...pieceJobs]) {
    const state = await guard(queue.getJobState(jobId(each)));
    // A job that has ended says nothing of its file today. Its worker looks, and skips one that is whole.
    if (state === 'completed' || state === 'failed') await guard(queue.remove(jobId(each)));
    else if (each === job && state !== 'unknown') return;
  }
  await guard(flows.add({ ...entryOf(job), children: pieceJobs.map(entryOf) }));
}
