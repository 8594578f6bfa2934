import { MezzanineError } from '../errors.js';
import type { Link } from './link.js';
import { isMediaItem, type Origin, originOf } from './media-item.js';
import { markShared, ownCopy } from './ownership.js';
import { isObservable } from './rxjs-parts.js';

/** How far a source may get ahead while an item is where no link can see it. */
const MAX_UNSEEN_FRAMES = 64;
/** How deep items are looked for in arrays and wrapper objects. */
const SEARCH_DEPTH = 3;
const LONGEST_TUPLE = 32;

/** The arrays and wrappers that have passed a link. Only the first link can tell how they were made. */
const judged = new WeakSet<object>();

/** An array may be the first of overlapping ones, and so may a wrapper with an empty place, as for a previous frame. */
const mayOverlap = (value: object): boolean =>
  Array.isArray(value) ||
  Object.values(value).some((member: unknown): boolean => member === undefined || member === null);

function originsIn(value: unknown, depth: number): Origin[] {
  const origin = originOf(value);
  if (origin) return [origin];
  if (depth === 0 || typeof value !== 'object' || !value || ArrayBuffer.isView(value) || isObservable(value)) return [];
  // A long list of numbers is a user's data.
  if (Array.isArray(value) && value.length > LONGEST_TUPLE && typeof value[0] !== 'object') return [];
  return Object.values(value).flatMap((member: unknown): Origin[] => originsIn(member, depth - 1));
}

function ranAhead(frames: number): MezzanineError {
  return new MezzanineError('INVALID_STREAM', `The source ran ${frames} frames ahead of an asynchronous operator.`, {
    remedy:
      'In an operator of your own, call pauseSource(item) until you have passed the item on. ' +
      'Between two multicasts, do slow work in a stage, or move it after the second.',
  });
}

/** Decides, as values pass a link, which items are shared, and gives each branch its own. */
export class Admission {
  /** What the last array or wrapper held. */
  private batch: ReadonlySet<Origin> | undefined;
  private batchesOverlap = false;

  constructor(private readonly link: Link) {}

  /** Gives what the link passes on in place of `value`. */
  admit(value: unknown): unknown {
    const origin = originOf(value);
    if (!origin) {
      const origins = originsIn(value, SEARCH_DEPTH);
      for (const each of origins) this.see(each);
      if (origins.length > 0) this.seeBatch(value as object, origins);
      return value;
    }
    this.see(origin);
    // Our own stages and sinks copy only what they write on. A user's operator could write on anything.
    if (!origin.shared || this.link.consumer || !isMediaItem(value)) return value;
    const copy = ownCopy(value);
    originOf(copy)!.sentTo = this.link;
    return copy;
  }

  private see(origin: Origin): void {
    const { flow, sentTo } = origin;
    this.link.meet(flow);
    if (sentTo?.root !== this.link.root) {
      const lead = flow.frames - origin.seenAt;
      if (lead > MAX_UNSEEN_FRAMES && !origin.shared && !flow.ended) throw ranAhead(lead);
      markShared(origin);
      for (const upstream of sentTo?.root.flows ?? []) this.link.meet(upstream);
    }
    origin.seenAt = flow.frames;
  }

  /**
   * `pairwise`, `combineLatest` and `scan` show an item again in their next value, by when it would have been painted
   * on. `bufferCount` and `zip` do not, but only the second value tells which kind of operator this is.
   */
  private seeBatch(value: object, origins: readonly Origin[]): void {
    const { batch } = this;
    this.batchesOverlap ||= origins.some((origin: Origin): boolean => batch?.has(origin) ?? false);
    if (this.batchesOverlap || (!batch && !judged.has(value) && mayOverlap(value))) origins.forEach(markShared);
    judged.add(value);
    this.batch = new Set(origins);
  }
}
