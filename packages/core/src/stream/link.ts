import type { Subscriber, TeardownLogic } from 'rxjs';
import { Admission } from './admission.js';
import { Backlog } from './backlog.js';
import type { Flow, Gate, Hold } from './flow.js';
import { type MediaItem, originOf } from './media-item.js';

/** A stage or a sink, as the link that ends in it knows it. */
export interface Consumer {
  /** Where it sends its own items, if it has any. */
  readonly onward?: Link | undefined;
  holdOn(flow: Flow): Hold;
  relent?(): void;
  meet?(flow: Flow): void;
}

const LINK: unique symbol = Symbol.for('wave-mezzanine.link');
/** `repeat` makes flows without end, so ended ones are forgotten beyond this many. */
const FLOWS_REMEMBERED = 256;

/** What RxJS 7 keeps in a subscriber without declaring it public. */
interface Internals {
  readonly destination?: unknown;
  readonly _finalizers?: readonly unknown[] | null;
  [LINK]?: Link;
}

// By shape, because the user's RxJS may be another copy than ours.
const has = (value: unknown, key: string): boolean => typeof value === 'object' && value !== null && key in value;
const isSubscriber = (value: unknown): value is Subscriber<unknown> => has(value, 'next') && has(value, 'add');
const internalsOf = (subscriber: Subscriber<unknown>): Internals => subscriber as unknown as Internals;

/** The link whose operator is running now. */
let delivering: Link | undefined;

/**
 * Watches one subscriber. In RxJS 7 each operator subscribes to its inputs with subscribers that point to its own,
 * so they form a tree, which ends in a stage, a sink or a subject. Sources and sinks each watch the whole tree that
 * they are part of, however it was built. An item that turns up in another tree has passed through a multicast.
 */
export class Link implements Gate {
  /** The output of the operator that this is an input of. */
  readonly parent: Link | undefined;
  readonly root: Link;
  readonly inputs: Set<Link> = new Set<Link>();
  readonly flows: Set<Flow> = new Set<Flow>();
  readonly backlog: Backlog = new Backlog(this);
  consumer: Consumer | undefined;
  private readonly admission = new Admission(this);

  static of<Value>(subscriber: Subscriber<Value>): Link {
    return internalsOf(subscriber)[LINK] ?? new Link(subscriber);
  }

  private constructor(private readonly subscriber: Subscriber<unknown>) {
    const internals = internalsOf(subscriber);
    internals[LINK] = this;
    this.parent = isSubscriber(internals.destination) ? Link.of(internals.destination) : undefined;
    this.root = this.parent?.root ?? this;
    this.parent?.inputs.add(this);
    for (const teardown of internals._finalizers ?? []) this.adopt(teardown);

    const [add, next] = [subscriber.add.bind(subscriber), subscriber.next.bind(subscriber)];
    add((): void => this.close());
    subscriber.next = (value: unknown): void => this.deliver(value, next);
    subscriber.add = (teardown: TeardownLogic): void => {
      add(teardown);
      this.adopt(teardown);
    };
  }

  /** The next link on the way to the sink. */
  get downstream(): Link | undefined {
    return this.parent ?? this.consumer?.onward;
  }

  /** Sends an item that a source has made, or that a stage has finished with. */
  send(item: MediaItem): void {
    const origin = originOf(item);
    if (origin && !origin.shared) {
      origin.sentTo = this;
      origin.taken = false;
    }
    this.subscriber.next(item);
  }

  /** Lets this link, and every one downstream, hold `flow` back. */
  meet(flow: Flow): void {
    if (this.flows.has(flow)) return;
    if (this.flows.size >= FLOWS_REMEMBERED) for (const old of this.flows) if (old.ended) this.flows.delete(old);
    this.flows.add(flow);
    if (!flow.ended && !this.subscriber.closed) flow.gates.add(this);
    this.consumer?.meet?.(flow);
    this.downstream?.meet(flow);
  }

  wake(): void {
    for (const flow of this.flows) flow.wake();
  }

  holdOn(flow: Flow): Hold {
    return this.consumer ? this.consumer.holdOn(flow) : this.backlog.hold();
  }

  relent(): void {
    if (this.consumer) this.consumer.relent?.();
    else this.backlog.relent();
  }

  private deliver(value: unknown, next: (value: unknown) => void): void {
    if (this.subscriber.closed) return;
    const outer = delivering;
    try {
      value = this.admission.admit(value);
    } catch (error) {
      return this.subscriber.error(error);
    }
    this.backlog.count(value);
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    delivering = this;
    try {
      next(value);
    } finally {
      delivering = outer;
    }
  }

  /** What an operator adds to its subscriber shows what it is doing. */
  private adopt(teardown: unknown): void {
    if (!has(teardown, 'closed') || (teardown as Subscriber<unknown>).closed) return;
    if (isSubscriber(teardown)) {
      if (internalsOf(teardown)[LINK]) return;
      // One that is not an input, such as that of `connect`'s subject, is the end of another tree.
      const isInput = Link.of(teardown).parent === this;
      if (isInput && delivering?.parent === this) delivering.backlog.startsWork = true;
    } else if (has(teardown, 'schedule')) {
      this.backlog.addTimer(teardown as Subscriber<unknown>);
    } else {
      // A bare subscription is what a subject gives.
      this.backlog.markListening();
      if (delivering) delivering.backlog.workListens = true;
    }
  }

  private close(): void {
    this.parent?.inputs.delete(this);
    for (const flow of this.flows) flow.gates.delete(this);
    this.wake();
    this.parent?.wake();
  }
}
