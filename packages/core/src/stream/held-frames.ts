import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { MezzanineError } from '../errors.js';

const MAX_HELD_BYTES = 1e9;
/** However large they are, a pipeline may hold this many. */
const FRAMES_ALWAYS_ALLOWED = 64;
/** About what comes with each frame: its sound, and the objects around both. */
const OVERHEAD_BYTES = 16_000;

let collector: (() => void) | undefined;

function collectGarbage(): void {
  if (!collector) {
    setFlagsFromString('--expose-gc');
    collector = runInNewContext('gc') as () => void;
    if (!globalThis.gc) setFlagsFromString('--no-expose-gc');
  }
  collector();
}

/**
 * Stops a pipeline that hoards frames. From outside, `toArray` looks just like a `filter` that drops everything, and
 * only the garbage collector can tell which it is. It is asked after a gigabyte of new memory, so never in a
 * pipeline that reuses its frames.
 */
export class HeldFrames {
  private readonly indexes = new Map<WeakRef<ArrayBuffer>, number>();
  private readonly limit: number;
  private nextCount: number;

  constructor(private readonly byteLength: number) {
    this.limit = Math.max(FRAMES_ALWAYS_ALLOWED, Math.floor(MAX_HELD_BYTES / (byteLength + OVERHEAD_BYTES)));
    this.nextCount = this.limit;
  }

  /** Counts new memory for the frame with this index. Gives a function that stops counting it. */
  add(memory: ArrayBuffer, index: number): () => void {
    if (this.indexes.size >= this.nextCount) this.count();
    const reference = new WeakRef(memory);
    this.indexes.set(reference, index);
    return (): void => void this.indexes.delete(reference);
  }

  private count(): void {
    collectGarbage();
    for (const reference of this.indexes.keys()) if (!reference.deref()) this.indexes.delete(reference);
    this.nextCount = Math.max(this.limit, this.indexes.size + this.limit / 8);
    // The branches' copies of one frame count as one.
    if (new Set(this.indexes.values()).size < this.limit) return;
    const megabytes = Math.round((this.indexes.size * this.byteLength) / 1e6);
    throw new MezzanineError(
      'INVALID_STREAM',
      `The pipeline holds ${this.indexes.size} frames (${megabytes} MB) in memory, and is still collecting more.`,
      {
        remedy:
          'Use share() in place of shareReplay() or a ReplaySubject, and readFrames in place of toArray(). ' +
          'An asynchronous operator of your own must call pauseSource(item).',
      },
    );
  }
}
