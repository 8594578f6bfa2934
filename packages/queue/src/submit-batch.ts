import { relative, resolve, sep } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { MezzanineError, parseOptions, rateArgument, throwIfAborted } from '@wave-mezzanine/core';
import {
  type BatchControls,
  BatchMeter,
  type BatchOptions,
  type BatchResult,
  batchResult,
  onceEach,
  type PlannedStream,
  prepareBatch,
  type StreamOutcome,
} from '@wave-mezzanine/wave';
import type { Job, Queue } from 'bullmq';
import { confine, confinePath } from './confine.js';
import { decodeFailure, type JobData, jobId, jobSchema } from './job.js';
import { connect, QUEUE_NAME, withDeadline } from './redis.js';

/** Options of a batch that workers make. A job is data, so it takes no plugins and no adapter. */
export interface SubmitOptions extends Omit<BatchOptions, 'plugins' | 'jobs' | 'check' | 'codec'> {
  /** `redis://[[USER]:PASSWORD@]HOST[:PORT][/DB]`. */
  readonly queue: string;
  /** Where this machine has the workers' root. Default: paths are the same on every machine. */
  readonly root?: string | undefined;
  /** Default: `auto`. */
  readonly codec?: 'auto' | 'avc' | 'hevc' | undefined;
  /** Asks the workers to run their `check` on each new video. */
  readonly verify?: boolean | undefined;
}

const POLL_MS = 250;
const OUTAGE_LIMIT_MS = 15_000;
const IDLE_NOTICE_MS = 5000;
/** Long enough for a submitter that was stopped to come back. */
const KEEP_ENDED = { age: 7 * 24 * 3600 };

type Guard = <Result>(call: Promise<Result>) => Promise<Result>;

async function jobFor(stream: PlannedStream, options: SubmitOptions): Promise<JobData> {
  const { root, profile, codec, version, specVersion, without, force, metadataOnly, verify, commandLine } = options;
  let placed = { ...stream, source: resolve(stream.source), output: resolve(stream.output) };
  let sourceAudio = options.sourceAudio && resolve(options.sourceAudio);
  if (root !== undefined) {
    await confine(placed, root);
    const fromRoot = (path: string): string => relative(root, path).replaceAll(sep, '/');
    placed = { ...placed, source: fromRoot(placed.source), output: fromRoot(placed.output) };
    sourceAudio &&= fromRoot(await confinePath(sourceAudio, root));
  }
  const { sourceColour, sourceRate: rate } = options;
  const sourceRate = typeof rate === 'object' ? rateArgument(rate) : rate?.toString();
  const settings = {
    ...{ profile, codec, version, specVersion, without, force, metadataOnly, verify },
    ...{ sourceColour, sourceRate, sourceAudio },
  };
  return parseOptions('job', jobSchema, { formatVersion: 1, stream: placed, settings, commandLine });
}

async function enqueue(queue: Queue, data: JobData): Promise<void> {
  const id = jobId(data);
  // A job that has ended says nothing of its file today. Its worker looks, and skips a stream that is whole.
  if (['completed', 'failed'].includes(await queue.getJobState(id))) await queue.remove(id);
  await queue.add('stream', data, { jobId: id, removeOnComplete: KEEP_ENDED, removeOnFail: KEEP_ENDED });
}

function outcomeOf(job: Job | undefined, output: string): StreamOutcome {
  const returned = job?.returnvalue as StreamOutcome | null | undefined;
  if (returned) return { ...returned, output };
  return { output, status: 'failed', error: decodeFailure(job?.failedReason ?? 'The job was taken off the queue.') };
}

/** Polls, because events that come during a lost connection or before a restart would be missed. */
async function follow(
  queue: Queue,
  jobs: ReadonlyMap<string, PlannedStream>,
  guard: Guard,
  controls: BatchControls,
): Promise<StreamOutcome[]> {
  const meter = new BatchMeter([...jobs.values()], controls.onProgress);
  const outcomes = new Map<string, StreamOutcome>();
  for (let lastActive = Date.now(); ; await sleep(POLL_MS)) {
    throwIfAborted(controls.signal);
    const open = new Set(await guard(queue.getRanges(['waiting', 'active', 'delayed', 'prioritized'])));
    for (const job of await guard(queue.getActive())) {
      lastActive = Date.now();
      const stream = jobs.get(job?.id ?? '');
      if (stream && typeof job.progress === 'number') meter.advance(stream, job.progress);
    }
    for (const [id, stream] of jobs) {
      if (open.has(id) || outcomes.has(id)) continue;
      const job = await guard(queue.getJob(id));
      if (job && !job.finishedOn) continue;
      const outcome = outcomeOf(job, stream.output);
      if (outcome.status === 'made') meter.advance(stream, Infinity);
      meter.finish(stream);
      outcomes.set(id, outcome);
      lastActive = Date.now();
      controls.onStream?.(outcome);
    }
    if (outcomes.size === jobs.size) return Array.from(jobs.keys(), (id: string): StreamOutcome => outcomes.get(id)!);
    if (Date.now() - lastActive > IDLE_NOTICE_MS)
      controls.onNotice?.({
        code: 'NO_WORKER',
        message: 'No worker is taking jobs. Start one with "mezzanine worker".',
      });
  }
}

/**
 * Checks a plan, puts its streams on a queue, and follows them until workers have ended them all. Stopping it
 * leaves the jobs on the queue, and submitting the same plan again adds no duplicates.
 */
export async function submitBatch(plan: readonly PlannedStream[], submitOptions: SubmitOptions): Promise<BatchResult> {
  const options = { ...submitOptions, onNotice: onceEach(submitOptions.onNotice) };
  if ((options as BatchOptions).plugins?.length) {
    throw new MezzanineError('INVALID_OPTION', 'A queued job is data, and cannot name code to load.', {
      remedy: 'Run a batch with plugins without the queue.',
    });
  }
  const connection = await connect(options.queue);
  const queue = new connection.bull.Queue(QUEUE_NAME, { connection: connection.redis });
  // A lost connection shows as a call that gets no answer.
  queue.on('error', (): void => undefined);
  const guard: Guard = <Result>(call: Promise<Result>): Promise<Result> =>
    withDeadline(call, OUTAGE_LIMIT_MS).catch((error: unknown): never => {
      throw connection.unavailable(error);
    });
  try {
    const data = await Promise.all(plan.map((stream: PlannedStream): Promise<JobData> => jobFor(stream, options)));
    await prepareBatch(plan, options);
    for (const job of data) await guard(enqueue(queue, job));
    const jobs = new Map(
      data.map((job: JobData, index: number): [string, PlannedStream] => [jobId(job), plan[index]!]),
    );
    return batchResult(await follow(queue, jobs, guard, options));
  } finally {
    await queue.close().catch((): void => undefined);
    connection.redis.disconnect();
  }
}
