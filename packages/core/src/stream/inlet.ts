import type { Observable } from 'rxjs';
import { MezzanineError } from '../errors.js';
import { describeValue } from '../options.js';
import { type Consumer, Link } from './link.js';
import { isMediaItem, type MediaItem, originOf } from './media-item.js';
import { markShared } from './ownership.js';
import { Subscriber } from './rxjs-parts.js';

export interface Receiver extends Consumer {
  /** `direct` says that no operator lay between the item's sender and here. */
  accept(item: MediaItem, direct: boolean): void;
  /** Gets the stream's error, and whatever `accept` throws. */
  fail(error: unknown): void;
  complete(): void;
}

/** The input of a stage or a sink. */
export class Inlet {
  readonly link: Link;
  private readonly subscriber: Subscriber<unknown>;

  constructor(private readonly receiver: Receiver) {
    // Given a plain observer, RxJS would put a subscriber of its own in front, where the tree of links would end.
    this.subscriber = new Subscriber<unknown>({
      next: (value: unknown): void => this.take(value),
      error: (error: unknown): void => receiver.fail(error),
      complete: (): void => receiver.complete(),
    });
    this.link = Link.of(this.subscriber);
    this.link.consumer = receiver;
  }

  open(stream: Observable<MediaItem>): void {
    stream.subscribe(this.subscriber);
  }

  close(): void {
    this.subscriber.unsubscribe();
  }

  private take(value: unknown): void {
    try {
      if (!isMediaItem(value)) {
        throw new MezzanineError('INVALID_STREAM', `Expected a frame or a chunk but got ${describeValue(value)}.`, {
          remedy: 'Take items out of arrays and wrappers before a stage or a sink, as with mergeAll() or map().',
        });
      }
      const origin = originOf(value);
      if (origin?.taken) markShared(origin);
      if (origin) origin.taken = true;
      this.receiver.accept(value, origin?.sentTo === this.link);
    } catch (error) {
      this.subscriber.error(error);
    }
  }
}
