import type { Subscription } from 'rxjs';
import type { Hold } from './flow.js';
import type { Link } from './link.js';
import { isObservable } from './rxjs-parts.js';

/** How many values may wait in an operator: eight frames and their sound. */
const ALLOWANCE = 16;

/**
 * Works out whether values are piling up in the operator that a link feeds. From downstream, a frame that `filter`
 * dropped looks just like one that waits. But an operator that keeps values waiting has something to wait for: an
 * inner subscription in `concatMap`, a timer in `observeOn`, another input in `zip`.
 */
export class Backlog {
  /** The operator subscribes to something for this link's values, as `concatMap` does. */
  startsWork: boolean = false;
  /** That work has listened to a subject, which the very same source may feed. */
  workListens: boolean = false;
  /** A subject feeds this link. */
  private listening = false;
  /** The timers that are running for this link's own values. */
  private timers = 0;
  private values = 0;
  private latest: unknown;
  private waiting = 0;
  private outputsSeen = 0;
  private allowance = ALLOWANCE;

  constructor(private readonly link: Link) {}

  count(value: unknown): void {
    this.waiting = this.stillWaiting() + 1;
    this.values++;
    this.latest = value;
    if (this.link.inputs.size > 1) this.link.wake();
  }

  markListening(): void {
    this.listening = true;
    this.link.downstream?.backlog.markListening();
  }

  addTimer(timer: Subscription): void {
    this.timers++;
    timer.add((): void => {
      this.timers--;
      this.link.wake();
    });
  }

  hold(): Hold {
    const output = this.link.parent;
    if (!output) return undefined;
    // One timer is no backlog: `timeout` always has one running.
    if (output.backlog.timers >= ALLOWANCE) return 'working';
    if (this.isWorking(output)) return 'working';
    return this.stillWaiting() >= this.allowance ? 'waiting' : undefined;
  }

  relent(): void {
    this.allowance *= 2;
  }

  /** Whether work is under way that will end with no help from the source. */
  private isWorking(output: Link): boolean {
    // The groups of `groupBy` and the windows of `window` need the source to go on.
    if (!this.startsWork || this.workListens || isObservable(this.latest)) return false;
    for (const input of output.inputs) if (input !== this.link && !input.backlog.listening) return true;
    return false;
  }

  /** Each output stands for one value, unless it has the latest, as those of `sample` and `buffer` do. */
  private stillWaiting(): number {
    const output = this.link.parent;
    if (!output) return 0;
    const { values, latest } = output.backlog;
    const outputs = values - this.outputsSeen;
    this.outputsSeen = values;
    const caughtUp = outputs > 0 && (latest === this.latest || (Array.isArray(latest) && latest.includes(this.latest)));
    return (this.waiting = caughtUp || output.inputs.size < 2 ? 0 : Math.max(0, this.waiting - outputs));
  }
}
