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
import { enqueue, type PieceJob, type Submission } from './enqueue.js';
import { follow } from './follow.js';
import { type JobData, parseJob, pluginsFingerprint } from './job.js';
import { OUTAGE_LIMIT_MS } from './polling.js';
import { connect, type Guard, QUEUE_NAME, withDeadline } from './redis.js';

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

/** A stream in pieces is a join that waits for them. Its sound comes first, as no other job of it takes so long. */
function submissionOf(stream: PlannedStream, job: JobData, ranges: readonly FrameRange[] | undefined): Submission {
  if (!ranges) return { stream, job, pieces: [] };
  const pictures = ranges.map(({ count }: FrameRange, piece: number): PieceJob => ({
    job: { ...job, kind: 'piece', piece },
    frames: count,
  }));
  const sound = { job: { ...job, kind: 'piece', piece: 'sound' }, frames: 0 } as const;
  return { stream, job: { ...job, kind: 'join' }, pieces: [sound, ...pictures] };
}

/**
 * Checks a plan, puts its streams on a queue, and follows them until workers have ended them all. Stopping it
 * leaves the jobs on the queue, and submitting the same plan again adds no duplicates.
 */
export async function submitBatch(plan: readonly PlannedStream[], submitOptions: SubmitOptions): Promise<BatchResult> {
  const options = { ...submitOptions, onNotice: onceEach(submitOptions.onNotice) };
  const connection = await connect(options.queue);
  const queue = new connection.bull.Queue(QUEUE_NAME, { connection: connection.redis });
  const flows = new connection.bull.FlowProducer({ connection: connection.redis });
  // A lost connection shows as a call that gets no answer.
  queue.on('error', (): void => undefined);
  flows.on('error', (): void => undefined);
  const guard: Guard = <Result>(call: Promise<Result>): Promise<Result> =>
    withDeadline(call, OUTAGE_LIMIT_MS).catch((error: unknown): never => {
      throw connection.unavailable(error);
    });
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
      await enqueue(queue, flows, submission, guard);
    return batchResult(await follow(queue, submissions, guard, options));
  } finally {
    await Promise.allSettled([queue.close(), flows.close()]);
    connection.redis.disconnect();
  }
}
