import type { Observable } from 'rxjs';
import { abortError, type MezzanineError, toMezzanineError } from '../errors.js';
import type { JobControls, Notice } from '../job.js';
import { invalidOption } from '../options.js';
import type { Flow, Hold } from './flow.js';
import { Inlet, type Receiver } from './inlet.js';
import type { Link } from './link.js';
import { type MediaItem, originOf } from './media-item.js';
import { isObservable } from './rxjs-parts.js';
import { TrackBalance } from './track-balance.js';

/** One frame is consumed while the next is read; more would only cost memory. Each comes with a chunk. */
const ITEMS_IN_HAND = 3;

export interface ReaderOptions extends Pick<JobControls, 'signal' | 'onNotice'> {
  /** Where the items go on to, if the reader is part of another source. */
  readonly onward?: Link | undefined;
}

/**
 * The sink under every consumer: it turns a stream into a pull, and holds the sources back while it has no room.
 * It subscribes at once, so that it misses nothing of a stream that is shared. It must be closed.
 */
export class ItemReader implements Receiver {
  readonly onward: Link | undefined;
  /** The files that the stream's sources read, as far as they are known yet. */
  readonly files: Set<string> = new Set<string>();
  /** Called as soon as the stream fails, which can be long before the next read. */
  onFailure: ((error: MezzanineError) => void) | undefined;
  /** The first thing that went wrong. */
  failure: MezzanineError | undefined;
  private readonly inlet = new Inlet(this);
  private readonly balance = new TrackBalance();
  private readonly queue: MediaItem[] = [];
  private readonly openedAt = performance.now();
  private isHeadRead = false;
  private hasItems = false;
  private ended = false;
  private wake: (() => void) | undefined;
  private readonly abort = (): void => this.fail(abortError(this.options.signal));

  constructor(
    stream: Observable<MediaItem>,
    private readonly options: ReaderOptions,
  ) {
    if (!isObservable(stream)) throw invalidOption('the stream', 'a clip or another observable', stream);
    this.onward = options.onward;
    options.signal?.addEventListener('abort', this.abort);
    if (options.signal?.aborted) this.abort();
    else this.inlet.open(stream);
  }

  /** Gives the next item, or nothing at the end. The one before it counts as finished. */
  async read(): Promise<MediaItem | undefined> {
    if (this.isHeadRead) this.queue.shift();
    this.inlet.link.wake();
    while (this.queue.length === 0 && !this.ended && !this.failure) {
      await new Promise<void>((resolve: () => void): void => void (this.wake = resolve));
    }
    if (this.failure) throw this.failure;
    this.isHeadRead = true;
    return this.queue[0];
  }

  close(): void {
    this.options.signal?.removeEventListener('abort', this.abort);
    this.inlet.close();
    this.complete();
  }

  accept(item: MediaItem): void {
    if (!this.hasItems) this.checkStart(item);
    this.hasItems = true;
    this.balance.count(item);
    this.queue.push(item);
    this.wake?.();
  }

  fail(error: unknown): void {
    if (this.failure) return;
    this.failure = toMezzanineError(error);
    this.close();
    this.onFailure?.(this.failure);
  }

  complete(): void {
    this.ended = true;
    this.wake?.();
  }

  holdOn(flow: Flow): Hold {
    if (this.queue.length >= ITEMS_IN_HAND) return this.onward ? 'waiting' : 'working';
    return this.balance.isAhead(flow, this.inlet.link.flows) ? 'waiting' : undefined;
  }

  relent(): void {
    this.balance.giveUp();
  }

  meet(flow: Flow): void {
    if (flow.file !== undefined) this.files.add(flow.file);
    if (this.onward) flow.feedsAnother = true;
    else flow.notices.subscribe((notice: Notice): void => this.notify(notice));
  }

  private notify(notice: Notice): void {
    try {
      this.options.onNotice?.(notice);
    } catch (error) {
      this.fail(error);
    }
  }

  private checkStart(first: MediaItem): void {
    const flow = originOf(first)?.flow;
    if (!flow?.start || flow.ended || flow.start.time > this.openedAt || first.index === flow.start.index) return;
    this.notify({
      code: 'JOINED_LATE',
      message: `The shared stream was already running, so this branch starts at frame ${first.index + 1}. Start every branch before you await anything.`,
    });
  }
}
