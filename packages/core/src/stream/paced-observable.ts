import { Observable, type Operator, Subscriber, type TeardownLogic, tap } from 'rxjs';
import type { Flow } from './flow.js';
import { originOf } from './media-item.js';

/**
 * An observable whose operators hold the source back while they are busy.
 *
 * From downstream, a frame that `filter` dropped looks just like one that waits in `concatMap`'s queue. What
 * tells them apart is that the flattening operators add each piece of unfinished work to their subscriber, as
 * an inner subscription. So the source is paused for as long as one is open.
 */
export class PacedObservable<Value> extends Observable<Value> {
  // RxJS 7 builds every operator's result through `lift`, which keeps the whole chain paced.
  override lift<Result>(operator?: Operator<Value, Result>): Observable<Result> {
    return new PacedObservable<Result>((subscriber: Subscriber<Result>): TeardownLogic => {
      let flow: Flow | undefined;
      const add = subscriber.add.bind(subscriber);
      subscriber.add = (teardown: TeardownLogic): void => {
        if (flow && teardown instanceof Subscriber && !teardown.closed) teardown.add(flow.pause());
        add(teardown);
      };
      // What an operator subscribes to after its source has ended is a new source, not work on an item.
      const forget = (): void => (flow = undefined);
      const watched = new Observable<Value>((input: Subscriber<Value>): TeardownLogic => this.subscribe(input)).pipe(
        tap({
          next: (value: Value): void => {
            flow = originOf(Array.isArray(value) ? value.at(-1) : value)?.flow;
          },
          complete: forget,
          error: forget,
        }),
      );
      return operator?.call(subscriber, watched);
    });
  }
}

/** Restores the pacing that a function such as `concat` or `merge` leaves behind. */
export function paced<Value>(stream: Observable<Value>): Observable<Value> {
  if (stream instanceof PacedObservable) return stream as PacedObservable<Value>;
  return new PacedObservable<Value>((subscriber: Subscriber<Value>): TeardownLogic => stream.subscribe(subscriber));
}
