import { once } from 'node:events';
import { stat } from 'node:fs/promises';
import { MezzanineError, parseOptions } from '@wave-mezzanine/core';
import {
  type BatchControls,
  type BatchOptions,
  type BatchProgress,
  failureOf,
  onceEach,
  runBatch,
  type StreamOutcome,
} from '@wave-mezzanine/wave';
import type { Job } from 'bullmq';
import { z } from 'zod';
import { confine, confinePath } from './confine.js';
import { encodeFailure, jobSchema } from './job.js';
import { connect, QUEUE_NAME, withDeadline } from './redis.js';

/** Options of a worker. */
export interface WorkerOptions extends BatchControls, Pick<BatchOptions, 'check'> {
  /** `redis://[[USER]:PASSWORD@]HOST[:PORT][/DB]`. */
  readonly queue: string;
  /** The shared folder. A job that would read or write outside it fails. */
  readonly root: string;
  /** How many jobs to take at once. Default: 1. */
  readonly jobs?: number | undefined;
}

const optionsSchema = z.object({ root: z.string().min(1), jobs: z.int().min(1).default(1) });

/** A worker that has not renewed its lock for this long is taken for dead. If it was only slow, the job runs twice, which is safe. */
const LOCK_MS = 8000;
/** A job that has killed this many workers is given up. */
const MAX_RETAKES = 3;
const PROGRESS_INTERVAL_MS = 250;
const CLOSE_LIMIT_MS = 1000;

async function runJob(job: Job, options: WorkerOptions): Promise<StreamOutcome> {
  const { stream, settings, commandLine } = parseOptions('job', jobSchema, job.data);
  const { verify, ...making } = settings;
  if (verify && !options.check)
    throw new MezzanineError('INVALID_OPTION', 'The job asks for verification, and this worker has no check.');
  let lastSent = 0;
  const onProgress = (progress: BatchProgress): void => {
    options.onProgress?.(progress);
    if (Date.now() - lastSent < PROGRESS_INTERVAL_MS) return;
    lastSent = Date.now();
    // Progress is only for show.
    job.updateProgress(progress.frames).catch((): void => undefined);
  };
  const { streams } = await runBatch([await confine(stream, options.root)], {
    // The batch checks their values, as it does anyone's.
    ...(making as BatchOptions),
    sourceAudio: making.sourceAudio && (await confinePath(making.sourceAudio, options.root)),
    commandLine,
    check: verify ? options.check : undefined,
    signal: options.signal,
    onNotice: options.onNotice,
    onProgress,
  });
  return streams[0]!;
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
  const connection = await connect(options.queue);
  const { Worker, WaitingError } = connection.bull;

  async function take(job: Job, token?: string): Promise<StreamOutcome> {
    const outcome = await runJob(job, options).catch((error: unknown): StreamOutcome => ({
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
