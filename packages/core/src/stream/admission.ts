import { isObservable } from 'rxjs';
import { MezzanineError } from '../errors.js';
import type { Link } from './link.js';
import { isMediaItem, type Origin, originOf } from './media-item.js';
import { markShared, ownCopy } from './ownership.js';

/** How far a source may get ahead while an item is where no link can see it. */
const MAX_UNSEEN_FRAMES = 64;
/** How deep items are looked for in arrays and wrapper objects. */
const SEARCH_DEPTH = 3;

function originsIn(value: unknown, depth: number): Origin[] {
  const origin = originOf(value);
  if (origin) return [origin];
  if (depth === 0 || typeof value !== 'object' || !value || ArrayBuffer.isView(value) || isObservable(value)) return [];
  return Object.values(value).flatMap((member: unknown): Origin[] => originsIn(member, depth - 1));
}

function ranAhead(frames: number): MezzanineError {
  return new MezzanineError('INVALID_STREAM', `The source ran ${frames} frames ahead of an asynchronous operator.`, {
    remedy:
      'In an operator of your own, call pauseSource(item) until you have passed the item on. ' +
      'Between a Subject and a second multicast, do slow work in a stage, or move it after the multicast.',
  });
}

/** Decides, as values pass a link, which items are shared, and gives each branch its own. */
export class Admission {
  /** What the last array held. */
  private batch: ReadonlySet<Origin> | undefined;
  private batchesOverlap = false;

  constructor(private readonly link: Link) {}

  /** Gives what the link passes on in place of `value`. */
  admit(value: unknown): unknown {
    const origin = originOf(value);
    if (!origin) {
      const origins = originsIn(value, SEARCH_DEPTH);
      for (const each of origins) this.see(each);
      if (Array.isArray(value) && origins.length > 0) this.seeBatch(origins);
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
   * `pairwise` and `combineLatest` show an item again in their next array, by when it would have been painted on.
   * `bufferCount` and `zip` do not, but only the second array tells which kind of operator this is.
   */
  private seeBatch(origins: readonly Origin[]): void {
    const { batch } = this;
    this.batchesOverlap ||= origins.some((origin: Origin): boolean => batch?.has(origin) ?? false);
    if (!batch || this.batchesOverlap) origins.forEach(markShared);
    this.batch = new Set(origins);
  }
}
