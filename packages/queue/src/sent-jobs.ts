import { setTimeout as sleep } from 'node:timers/promises';
import { type JobControls, throwIfAborted } from '@wave-mezzanine/core';
import type { StreamFailure } from '@wave-mezzanine/wave';
import type { Job, Queue } from 'bullmq';
import { failureOfJob, noteIfIdle, OUTAGE_LIMIT_MS, POLL_MS } from './polling.js';
import { connect, QUEUE_NAME, type QueueConnection, withDeadline } from './redis.js';

/** Long enough for a submitter that was stopped to come back. */
const KEEP_ENDED = { age: 7 * 24 * 3600 };

/** What a worker returned, or else why the job failed. */
export interface EndedJob {
  readonly returned?: unknown;
  readonly error?: StreamFailure;
}

export interface Followers<Item> extends Pick<JobControls, 'signal' | 'onNotice'> {
  readonly onProgress: (item: Item, progress: number) => void;
  readonly onEnd: (item: Item, ended: EndedJob) => void | Promise<void>;
}

function endOf(job: Job | undefined): EndedJob {
  const returned: unknown = job?.returnvalue;
  return returned ? { returned } : { error: failureOfJob(job) };
}

/** Puts jobs of any kind on the queue, and follows them. Close it however that ends. */
export class SentJobs {
  private readonly queue: Queue;

  private constructor(private readonly connection: QueueConnection) {
    this.queue = new connection.bull.Queue(QUEUE_NAME, { connection: connection.redis });
    // A lost connection shows as a call that gets no answer.
    this.queue.on('error', (): void => undefined);
  }

  static async open(address: string): Promise<SentJobs> {
    return new SentJobs(await connect(address));
  }

  async add(name: string, id: string, data: unknown): Promise<void> {
    const { queue } = this;
    // A job that has ended says nothing of its files today. Its worker looks, and skips what is whole.
    if (['completed', 'failed'].includes(await this.guard(queue.getJobState(id)))) await this.guard(queue.remove(id));
    await this.guard(queue.add(name, data, { jobId: id, removeOnComplete: KEEP_ENDED, removeOnFail: KEEP_ENDED }));
  }

  /** Polls, because events that come during a lost connection or before a restart would be missed. */
  async follow<Item>(
    jobs: ReadonlyMap<string, Item>,
    { signal, onNotice, onProgress, onEnd }: Followers<Item>,
  ): Promise<void> {
    const { queue } = this;
    const left = new Map(jobs);
    for (let lastActive = Date.now(); ; await sleep(POLL_MS)) {
      throwIfAborted(signal);
      const open = new Set(await this.guard(queue.getRanges(['waiting', 'active', 'delayed', 'prioritized'])));
      for (const job of await this.guard(queue.getActive())) {
        lastActive = Date.now();
        const item = left.get(job?.id ?? '');
        if (item && typeof job.progress === 'number') onProgress(item, job.progress);
      }
      for (const [id, item] of left) {
        if (open.has(id)) continue;
        const job = await this.guard(queue.getJob(id));
        if (job && !job.finishedOn) continue;
        left.delete(id);
        lastActive = Date.now();
        await onEnd(item, endOf(job));
      }
      if (left.size === 0) return;
      noteIfIdle(lastActive, onNotice);
    }
  }

  async close(): Promise<void> {
    await this.queue.close().catch((): void => undefined);
    this.connection.redis.disconnect();
  }

  private guard<Result>(call: Promise<Result>): Promise<Result> {
    return withDeadline(call, OUTAGE_LIMIT_MS).catch((error: unknown): never => {
      throw this.connection.unavailable(error);
    });
  }
}
