import type { Observable, Subscriber, TeardownLogic } from 'rxjs';
import { isMezzanineError, MezzanineError, toMezzanineError } from '../errors.js';
import type { StreamFormat } from '../format/stream-format.js';
import type { Hold } from '../stream/flow.js';
import { Inlet, type Receiver } from '../stream/inlet.js';
import { Link } from '../stream/link.js';
import { type MediaItem, originOf } from '../stream/media-item.js';
import { writable } from '../stream/ownership.js';
import { PacedObservable } from '../stream/paced-observable.js';
import type { StageContext } from './stage.js';

/** A stage that has been set up for one format. */
export interface Worker {
  /** The kind of item that it changes in place. */
  readonly writes?: MediaItem['kind'];
  work(item: MediaItem): MediaItem | Promise<MediaItem>;
  dispose?: (() => void | Promise<void>) | undefined;
}

export type StartWorker = (format: StreamFormat, context: StageContext) => Promise<Worker>;

/** One subscription to a stage. It works on one item at a time, and holds the source back meanwhile. */
class StageRun implements Receiver {
  readonly onward: Link;
  readonly inlet: Inlet = new Inlet(this);
  private readonly queue: MediaItem[] = [];
  private current: { format: StreamFormat; worker: Worker } | undefined;
  private busy = false;
  private ended = false;

  constructor(
    private readonly name: string,
    private readonly start: StartWorker,
    private readonly subscriber: Subscriber<MediaItem>,
  ) {
    this.onward = Link.of(subscriber);
    subscriber.add((): void => {
      this.inlet.close();
      // The run has already failed or been left, so a second failure has no one to go to.
      this.dispose().catch((): void => undefined);
    });
  }

  accept(item: MediaItem, direct: boolean): void {
    this.queue.push(item);
    if (this.busy) return;
    // An operator may be about to send the same item again, as `of(frame, frame)` does. It is shared then.
    if (direct) this.drain();
    else this.resumeAfter(Promise.resolve(undefined));
  }

  fail(error: unknown): void {
    this.subscriber.error(error);
  }

  complete(): void {
    this.ended = true;
    if (!this.busy) this.drain();
  }

  holdOn(): Hold {
    return this.busy ? 'working' : undefined;
  }

  private drain(): void {
    this.busy = true;
    try {
      while (this.queue.length > 0 && !this.subscriber.closed) {
        const item = this.queue[0]!;
        if (this.current?.format !== item.format) return this.resumeAfter(this.setUp(item));
        const result = this.work(this.current.worker, this.queue.shift()!);
        if (result instanceof Promise) return this.resumeAfter(result);
        this.onward.send(result);
      }
    } catch (error) {
      return this.fail(error);
    }
    this.busy = false;
    if (this.ended) this.dispose().then((): void => this.subscriber.complete(), this.fail.bind(this));
  }

  private resumeAfter(work: Promise<MediaItem | undefined>): void {
    this.busy = true;
    work.then((item: MediaItem | undefined): void => {
      if (item) this.onward.send(item);
      this.drain();
      this.inlet.link.wake();
    }, this.fail.bind(this));
  }

  private work(worker: Worker, item: MediaItem): MediaItem | Promise<MediaItem> {
    const input = item.kind === worker.writes ? this.own(item) : item;
    const fail = (error: unknown): never => this.blame(error, `at frame ${item.index + 1}`);
    try {
      const result = worker.work(input);
      return result instanceof Promise ? result.catch(fail) : result;
    } catch (error) {
      return fail(error);
    }
  }

  private own(item: MediaItem): MediaItem {
    if (originOf(item)?.writers.includes(this)) {
      const message = `${this.name}: frame ${item.index + 1} came again after this stage had changed it.`;
      throw new MezzanineError('INVALID_STREAM', message, {
        remedy: 'Repeat copyFrame(frame) in place of the frame, or repeat it after the stages.',
      });
    }
    const own = writable(item);
    originOf(own)?.writers.push(this);
    return own;
  }

  private async setUp(item: MediaItem): Promise<undefined> {
    await this.dispose();
    const notices = originOf(item)?.flow.notices;
    const notify = (message: string, code: string = 'STAGE_NOTICE'): void =>
      notices?.next({ code, message: `${this.name}: ${message}` });
    const worker = await this.start(item.format, { notify }).catch(this.blame.bind(this));
    this.current = { format: item.format, worker };
    if (this.subscriber.closed) await this.dispose();
  }

  private async dispose(): Promise<void> {
    const worker = this.current?.worker;
    this.current = undefined;
    try {
      await worker?.dispose?.();
    } catch (error) {
      this.blame(error, 'in dispose');
    }
  }

  private blame(error: unknown, place?: string): never {
    // A wrong argument to the painter is the stage's fault, and not the user's usage.
    const isMisuse = place !== undefined && isMezzanineError(error) && error.code === 'INVALID_OPTION';
    const cause = isMisuse ? new Error(error.message, { cause: error }) : error;
    throw toMezzanineError(cause, 'PLUGIN_FAILED', place === undefined ? this.name : `${this.name}, ${place}`);
  }
}

export function runStage(name: string, start: StartWorker, source: Observable<MediaItem>): Observable<MediaItem> {
  return new PacedObservable<MediaItem>((subscriber: Subscriber<MediaItem>): TeardownLogic =>
    new StageRun(name, start, subscriber).inlet.open(source),
  );
}
