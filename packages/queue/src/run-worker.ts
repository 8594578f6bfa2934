import { once } from 'node:events';
import { stat } from 'node:fs/promises';
import { MezzanineError, parseOptions } from '@wave-mezzanine/core';
import {
  type BatchControls,
  type BatchOptions,
  type BatchProgress,
  failureOf,
  onceEach,
  loadKnownStages,
  type StreamOutcome,
} from '@wave-mezzanine/wave';
import type { Job } from 'bullmq';
import { z } from 'zod';
import { decodeFailure, encodeFailure, type JobData, parseJob, pluginsFingerprint } from './job.js';
import { connect, QUEUE_NAME, withDeadline } from './redis.js';
import { runJoinJob, runPieceJob, runStreamJob, type StreamJobContext } from './stream-jobs.js';

/** Options of a worker. */
export interface WorkerOptions extends BatchControls, Pick<BatchOptions, 'check'> {
  /** `redis://[[USER]:PASSWORD@]HOST[:PORT][/DB]`. */
  readonly queue: string;
  /** The shared folder. A job that would read or write outside it fails. */
  readonly root: string;
  /** How many jobs to take at once. Default: 1. */
  readonly jobs?: number | undefined;
  /** The plugins to make streams with. A job that was submitted with other plugins fails. */
  readonly plugins?: BatchOptions['plugins'];
}

const optionsSchema = z.object({ root: z.string().min(1), jobs: z.int().min(1).default(1) });

/** A worker that has not renewed its lock for this long is taken for dead. If it was only slow, the job runs twice, which is safe. */
const LOCK_MS = 8000;
/** A job that has killed this many workers is given up. */
const MAX_RETAKES = 3;
const PROGRESS_INTERVAL_MS = 250;
const CLOSE_LIMIT_MS = 1000;

/** Passes a job's progress to the worker's caller, and now and then to the queue. */
function progressOf(job: Job, { onProgress }: BatchControls): BatchControls['onProgress'] {
  let lastSent = 0;
  return (progress: BatchProgress): void => {
    onProgress?.(progress);
    if (Date.now() - lastSent < PROGRESS_INTERVAL_MS) return;
    lastSent = Date.now();
    // Progress is only for show.
    job.updateProgress(progress.frames).catch((): void => undefined);
  };
}

async function runJob(job: Job, context: StreamJobContext): Promise<StreamOutcome> {
  const data: JobData = parseJob(job.data);
  switch (data.kind) {
    case 'stream':
      return runStreamJob(data, context);
    case 'piece':
      return runPieceJob(data, context);
    case 'join': {
      const [reason] = Object.values(await job.getIgnoredChildrenFailures());
      if (reason === undefined) return runJoinJob(data, context);
      return { output: data.stream.output, status: 'failed', error: decodeFailure(reason) };
    }
  }
}

/** Takes jobs from a queue until `signal` stops it. A job in hand then goes back on the queue. */
export async function runWorker(workerOptions: WorkerOptions): Promise<void> {
  const { root, jobs } = parseOptions('worker', optionsSchema, workerOptions);
  const { signal = new AbortController().signal } = workerOptions;
  const options = { ...workerOptions, onNotice: onceEach(workerOptions.onNotice) };
  if (!(await stat(root).catch((): undefined => undefined))?.isDirectory()) {
    throw new MezzanineError('INPUT_UNREADABLE', `The root "${root}" is not a folder.`, {
      remedy: 'Give the folder that holds the sources and outputs.',
    });
  }
  // A plugin that cannot be loaded shows now, and not in every job.
  await loadKnownStages({ plugins: options.plugins });
  const loadedPlugins = await pluginsFingerprint(options.plugins);
  const connection = await connect(options.queue);
  const { Worker, WaitingError } = connection.bull;

  async function take(job: Job, token?: string): Promise<StreamOutcome> {
    const context = { ...options, loadedPlugins, onProgress: progressOf(job, options) };
    const outcome = await runJob(job, context).catch((error: unknown): StreamOutcome => ({
      output: `job ${job.id}`,
      status: 'failed',
      error: failureOf(error),
    }));
    if (signal.aborted && outcome.status === 'failed') {
      await job.moveToWait(token);
      throw new WaitingError();
    }
    options.onStream?.(outcome);
    if (outcome.error) throw encodeFailure(outcome.error);
    return outcome;
  }

  const worker = new Worker(QUEUE_NAME, take, {
    connection: connection.redis,
    concurrency: jobs,
    lockDuration: LOCK_MS,
    stalledInterval: LOCK_MS / 4,
    maxStalledCount: MAX_RETAKES,
  });
  worker.on('error', (error: Error): void =>
    options.onNotice({ code: 'QUEUE_INTERRUPTED', message: `${connection.unavailable(error).message}. Trying again.` }),
  );
  options.onNotice({ code: 'WORKER_READY', message: `Waiting for jobs under "${root}".` });
  if (!signal.aborted) await once(signal, 'abort');
  // Without Redis it cannot say goodbye, and its lock running out does the same.
  await withDeadline(worker.close(), CLOSE_LIMIT_MS).catch(
    (): void => void worker.disconnect().catch((): void => undefined),
  );
  connection.redis.disconnect();
}
