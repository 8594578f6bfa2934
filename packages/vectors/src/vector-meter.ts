import type { BatchControls } from '@wave-mezzanine/wave';
import { nameOf } from './plan/plan-types.js';
import type { ReadyVector } from './ready-vector.js';

interface Count {
  readonly name: string;
  readonly frames: number;
  readonly weight: number;
  /** From 0 to 1. */
  share: number;
}

/** Adds the progress of all the tracks into one. A switching set is too quick to count. */
export class VectorMeter {
  private readonly counts = new Map<ReadyVector, Count>();
  private readonly current = new Set<Count>();

  constructor(
    vectors: Iterable<ReadyVector>,
    private readonly onProgress: BatchControls['onProgress'],
  ) {
    for (const vector of vectors) {
      const {
        entry,
        jobs: [job],
      } = vector;
      const pixels = job.kind === 'video' ? job.size.width * job.size.height : job.frameDuration;
      if (entry.kind === 'track')
        this.counts.set(vector, { name: nameOf(entry), frames: job.frames, weight: job.frames * pixels, share: 0 });
    }
  }

  /** It never goes back, even where a vector is encoded again. */
  advance(vector: ReadyVector, share: number): void {
    const count = this.counts.get(vector);
    if (!count) return;
    count.share = Math.min(1, Math.max(count.share, share));
    this.current.add(count);
    this.report();
  }

  /** A vector that needed no work is no longer expected. */
  finish(vector: ReadyVector): void {
    const count = this.counts.get(vector);
    if (!count) return;
    if (!this.current.delete(count)) return void this.counts.delete(vector);
    count.share = 1;
    this.report();
  }

  private report(): void {
    let [frames, totalFrames, done, total] = [0, 0, 0, 0];
    for (const { frames: own, weight, share } of this.counts.values())
      [frames, totalFrames, done, total] = [
        frames + Math.floor(share * own),
        totalFrames + own,
        done + share * weight,
        total + weight,
      ];
    this.onProgress?.({
      frames,
      totalFrames,
      share: done / total,
      current: Array.from(this.current, ({ name }: Count): string => name),
    });
  }
}
