import { setTimeout as sleep } from 'node:timers/promises';
import { type JobControls, throwIfAborted } from '@wave-mezzanine/core';
import type { StreamFailure } from '@wave-mezzanine/wave';
import type { FlowJob, FlowProducer, Job, Queue } from 'bullmq';
import { decodeFailure } from './job.js';
import { connect, QUEUE_NAME, type QueueConnection, withDeadline } from './redis.js';

const POLL_MS = 250;
/** A submitter gives up on a call that has had no answer for this long. */
const OUTAGE_LIMIT_MS = 15_000;
const IDLE_NOTICE_MS = 5000;
/** Long enough for a submitter that was stopped to come back. */
const KEEP_ENDED = { age: 7 * 24 * 3600 };

export interface JobToSend {
  readonly name: string;
  readonly id: string;
  readonly data: unknown;
}

/** What a worker returned, or else why the job failed. */
export interface EndedJob {
  readonly returned?: unknown;
  readonly error?: StreamFailure;
}

/** The frames that a job has made so far. It gives nothing for one that has ended. */
export type FramesOfJob = (id: string) => number | undefined;

export interface Followers<Item> extends Pick<JobControls, 'signal' | 'onNotice'> {
  /** Called again and again for each item whose job has yet to end. */
  readonly onOpen: (item: Item, framesOf: FramesOfJob, id: string) => void;
  readonly onEnd: (item: Item, ended: EndedJob) => void | Promise<void>;
}

function endOf(job: Job | undefined): EndedJob {
  const returned: unknown = job?.returnvalue;
  return returned ? { returned } : { error: decodeFailure(job?.failedReason ?? 'The job was taken off the queue.') };
}

function entryOf({ name, id, data }: JobToSend, isPart: boolean): FlowJob {
  // A job runs even after a part of it has failed, so that it can give the part's reason as its own.
  const opts = { jobId: id, removeOnComplete: KEEP_ENDED, removeOnFail: KEEP_ENDED, ignoreDependencyOnFailure: isPart };
  return { name, queueName: QUEUE_NAME, data, opts };
}

/** Puts jobs of any kind on the queue, and follows them. Close it however that ends. */
export class SentJobs {
  private readonly queue: Queue;
  private readonly flows: FlowProducer;

  private constructor(private readonly connection: QueueConnection) {
    this.queue = new connection.bull.Queue(QUEUE_NAME, { connection: connection.redis });
    this.flows = new connection.bull.FlowProducer({ connection: connection.redis });
    // A lost connection shows as a call that gets no answer.
    this.queue.on('error', (): void => undefined);
    this.flows.on('error', (): void => undefined);
  }

  static async open(address: string): Promise<SentJobs> {
    return new SentJobs(await connect(address));
  }

  /** Adds a job and the parts that it waits for, unless it is there already. */
  async add(job: JobToSend, parts: readonly JobToSend[] = []): Promise<void> {
    const { queue } = this;
    for (const each of [job, ...parts]) {
      const state = await this.guard(queue.getJobState(each.id));
      // A job that has ended says nothing of its files today. Its worker looks, and skips what is whole.
      if (state === 'completed' || state === 'failed') await this.guard(queue.remove(each.id));
      else if (each === job && state !== 'unknown') return;
    }
    const children = parts.map((part: JobToSend): FlowJob => entryOf(part, true));
    await this.guard(this.flows.add({ ...entryOf(job, false), children }));
  }

  /** Polls, because events that come during a lost connection or before a restart would be missed. */
  async follow<Item>(
    jobs: ReadonlyMap<string, Item>,
    { signal, onNotice, onOpen, onEnd }: Followers<Item>,
  ): Promise<void> {
    const { queue } = this;
    const left = new Map(jobs);
    for (let lastActive = Date.now(); ; await sleep(POLL_MS)) {
      throwIfAborted(signal);
      const ids = await this.guard(
        queue.getRanges(['waiting', 'active', 'delayed', 'prioritized', 'waiting-children']),
      );
      const open = new Map(ids.map((id: string): [string, number] => [id, 0]));
      for (const job of await this.guard(queue.getActive())) {
        lastActive = Date.now();
        if (job?.id && typeof job.progress === 'number') open.set(job.id, job.progress);
      }
      for (const [id, item] of left) {
        if (open.has(id)) {
          onOpen(item, (wanted: string): number | undefined => open.get(wanted), id);
          continue;
        }
        const job = await this.guard(queue.getJob(id));
        if (job && !job.finishedOn) continue;
        left.delete(id);
        lastActive = Date.now();
        await onEnd(item, endOf(job));
      }
      if (left.size === 0) return;
      if (Date.now() - lastActive > IDLE_NOTICE_MS)
        onNotice?.({ code: 'NO_WORKER', message: 'No worker is taking jobs. Start one with "mezzanine worker".' });
    }
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.queue.close(), this.flows.close()]);
    this.connection.redis.disconnect();
  }

  private guard<Result>(call: Promise<Result>): Promise<Result> {
    return withDeadline(call, OUTAGE_LIMIT_MS).catch((error: unknown): never => {
      throw this.connection.unavailable(error);
    });
  }
}
