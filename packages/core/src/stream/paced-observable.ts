import type { Operator, Subscriber, TeardownLogic } from 'rxjs';
import { Link } from './link.js';
import { Observable } from './rxjs-parts.js';

/**
 * An observable whose operators are always watched. Sources and sinks find the operators next to them by
 * themselves, so this matters only for those that lie between two multicasts.
 */
export class PacedObservable<Value> extends Observable<Value> {
  // RxJS 7 builds every operator's result through `lift`.
  override lift<Result>(operator?: Operator<Value, Result>): Observable<Result> {
    return new PacedObservable<Result>((subscriber: Subscriber<Result>): TeardownLogic => {
      Link.of(subscriber);
      return operator?.call(subscriber, this);
    });
  }
}

/** A new observable for the same stream. */
export function paced<Value>(stream: Observable<Value>): Observable<Value> {
  return new PacedObservable<Value>((subscriber: Subscriber<Value>): TeardownLogic => stream.subscribe(subscriber));
}
