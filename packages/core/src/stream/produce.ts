import { setImmediate } from 'node:timers/promises';
import type { Observable, Subscriber, TeardownLogic } from 'rxjs';
import { toMezzanineError } from '../errors.js';
import { Flow } from './flow.js';
import { Link } from './link.js';
import type { MediaItem } from './media-item.js';
import { PacedObservable } from './paced-observable.js';

/** The output of one run of a source. */
export class Outlet {
  readonly link: Link;

  constructor(
    readonly subscriber: Subscriber<MediaItem>,
    readonly flow: Flow,
  ) {
    this.link = Link.of(subscriber);
    subscriber.add((): void => flow.end());
    this.link.meet(flow);
  }

  /** Waits until there is room for a frame, and says whether the run goes on. */
  async readyForFrame(): Promise<boolean> {
    // A source that never waits would keep timers and signal handlers from running.
    await setImmediate();
    return this.flow.ready();
  }

  send(item: MediaItem): void {
    this.flow.start ??= { index: item.index, time: performance.now() };
    if (item.kind === 'video') this.flow.frames++;
    this.link.send(item);
  }
}

/** A paced source. `run` sends the items of one subscription. `file` is what it reads. */
export function produce(run: (outlet: Outlet) => Promise<void>, file?: string): Observable<MediaItem> {
  return new PacedObservable<MediaItem>((subscriber: Subscriber<MediaItem>): TeardownLogic => {
    run(new Outlet(subscriber, new Flow(file))).then(
      (): void => subscriber.complete(),
      (error: unknown): void => subscriber.error(toMezzanineError(error)),
    );
  });
}
