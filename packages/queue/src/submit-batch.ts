import { relative, resolve, sep } from 'node:path';
import { type FrameRange, rateArgument } from '@wave-mezzanine/core';
import {
  type BatchOptions,
  type BatchResult,
  batchResult,
  checkOutputNames,
  onceEach,
  piecesToShare,
  type PlannedStream,
} from '@wave-mezzanine/wave';
import { confine, confinePath } from './confine.js';
import { followBatch, type PieceJob, type Submission } from './follow-batch.js';
import { type JobData, jobId, parseJob, pluginsFingerprint, storedJob } from './job.js';
import { type JobToSend, SentJobs } from './sent-jobs.js';

/** Options of a batch that workers make. A job is data, so it takes no adapter, and each worker must have the same `plugins`. */
export interface SubmitOptions extends Omit<BatchOptions, 'jobs' | 'check' | 'codec'> {
  /** `redis://[[USER]:PASSWORD@]HOST[:PORT][/DB]`. */
  readonly queue: string;
  /** Where this machine has the workers' root. Default: paths are the same on every machine. */
  readonly root?: string | undefined;
  /** Default: `auto`. */
  readonly codec?: 'auto' | 'avc' | 'hevc' | undefined;
  /** Asks the workers to run their `check` on each new video. */
  readonly verify?: boolean | undefined;
}

async function jobFor(stream: PlannedStream, options: SubmitOptions, plugins: string | undefined): Promise<JobData> {
  const { root, profile, codec, version, specVersion, without, force, metadataOnly, verify, commandLine } = options;
  let placed = { ...stream, source: resolve(stream.source), output: resolve(stream.output) };
  let sourceAudio = options.sourceAudio && resolve(options.sourceAudio);
  if (root !== undefined) {
    await confine(placed, root);
    const fromRoot = (path: string): string => relative(root, path).replaceAll(sep, '/');
    placed = { ...placed, source: fromRoot(placed.source), output: fromRoot(placed.output) };
    sourceAudio &&= fromRoot(await confinePath(sourceAudio, root));
  }
  const { sourceColour, sourceRate: rate, pixelFormat, sar } = options;
  const sourceRate = typeof rate === 'object' ? rateArgument(rate) : rate?.toString();
  const settings = {
    ...{ profile, codec, version, specVersion, without, force, metadataOnly, verify },
    ...{ sourceColour, sourceRate, sourceAudio, pieceLength: options.pieceLength?.toString(), pixelFormat, sar },
  };
  return parseJob({ formatVersion: 2, kind: 'stream', stream: placed, settings, plugins, commandLine });
}

const toSend = (job: JobData): JobToSend => ({ name: job.kind, id: jobId(job), data: storedJob(job) });

/** A stream in pieces is a join that waits for them. Its sound comes first, as no other job of it takes so long. */
function submissionOf(stream: PlannedStream, job: JobData, ranges: readonly FrameRange[] | undefined): Submission {
  if (!ranges) return { stream, job: toSend(job), pieces: [] };
  const pictures = ranges.map(({ count }: FrameRange, piece: number): PieceJob => ({
    ...toSend({ ...job, kind: 'piece', piece }),
    frames: count,
  }));
  const sound = { ...toSend({ ...job, kind: 'piece', piece: 'sound' }), frames: 0 };
  return { stream, job: toSend({ ...job, kind: 'join' }), pieces: [sound, ...pictures] };
}

/**
 * Checks a plan, puts its streams on a queue, and follows them until workers have ended them all. Stopping it
 * leaves the jobs on the queue, and submitting the same plan again adds no duplicates.
 */
export async function submitBatch(plan: readonly PlannedStream[], submitOptions: SubmitOptions): Promise<BatchResult> {
  const options = { ...submitOptions, onNotice: onceEach(submitOptions.onNotice) };
  const sent = await SentJobs.open(options.queue);
  try {
    const plugins = await pluginsFingerprint(options.plugins);
    const jobs = await Promise.all(
      plan.map((stream: PlannedStream): Promise<JobData> => jobFor(stream, options, plugins)),
    );
    const pieces = await piecesToShare(plan, options);
    checkOutputNames(plan, options);
    const submissions = plan.map((stream: PlannedStream, index: number): Submission =>
      submissionOf(stream, jobs[index]!, pieces.get(stream)),
    );
    // The longest go first, so that other work is left to do while they are joined.
    for (const submission of submissions.toSorted(
      (a: Submission, b: Submission): number => b.pieces.length - a.pieces.length,
    ))
      await sent.add(submission.job, submission.pieces);
    return batchResult(await followBatch(sent, submissions, options));
  } finally {
    await sent.close();
  }
}
