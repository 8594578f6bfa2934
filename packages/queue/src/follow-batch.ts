import { type BatchControls, BatchMeter, type PlannedStream, type StreamOutcome } from '@wave-mezzanine/wave';
import type { EndedJob, FramesOfJob, JobToSend, SentJobs } from './sent-jobs.js';

export interface PieceJob extends JobToSend {
  readonly frames: number;
}

/** The job that finishes a stream, and the jobs that it waits for. */
export interface Submission {
  readonly stream: PlannedStream;
  readonly job: JobToSend;
  readonly pieces: readonly PieceJob[];
}

/** Gives the outcome of each stream, in their order, once workers have ended them all. */
export async function followBatch(
  sent: SentJobs,
  submissions: readonly Submission[],
  { signal, onNotice, onProgress, onStream }: BatchControls,
): Promise<StreamOutcome[]> {
  const streams = submissions.map(({ stream }: Submission): PlannedStream => stream);
  const meter = new BatchMeter(streams, onProgress);
  const outcomes = new Map<PlannedStream, StreamOutcome>();

  function onOpen({ stream, job, pieces }: Submission, framesOf: FramesOfJob): void {
    let ofPieces = 0;
    for (const piece of pieces) ofPieces += framesOf(piece.id) ?? piece.frames;
    const frames = Math.max(ofPieces, framesOf(job.id) ?? 0);
    if (frames > 0) meter.advance(stream, frames);
  }

  function onEnd({ stream }: Submission, { returned, error }: EndedJob): void {
    const outcome = { ...((returned ?? { status: 'failed', error }) as StreamOutcome), output: stream.output };
    outcomes.set(stream, outcome);
    if (outcome.status === 'made') meter.advance(stream, Infinity);
    meter.finish(stream);
    onStream?.(outcome);
  }

  const jobs = new Map(
    submissions.map((submission: Submission): [string, Submission] => [submission.job.id, submission]),
  );
  await sent.follow(jobs, { signal, onNotice, onOpen, onEnd });
  return streams.map((stream: PlannedStream): StreamOutcome => outcomes.get(stream)!);
}
