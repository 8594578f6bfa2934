import { createFormat, rateText } from '@wave-mezzanine/core';
import type { BatchControls } from './batch-types.js';
import type { PlannedStream } from './plan-batch.js';

interface Count {
  readonly name: string;
  readonly pixels: number;
  total: number;
  done: number;
}

/** Adds the progress of a batch's streams into one. */
export class BatchMeter {
  private readonly counts = new Map<PlannedStream, Count>();
  private readonly current = new Set<Count>();
  private readonly sums = { frames: 0, totalFrames: 0, pixels: 0, totalPixels: 0 };

  constructor(
    streams: readonly PlannedStream[],
    private readonly onProgress: BatchControls['onProgress'],
    /** Where only a piece of the stream is made. */
    frames?: number,
  ) {
    for (const stream of streams) {
      const { width, height, frameRate, frameCount } = createFormat(stream);
      const count = { name: `${stream.label}@${rateText(frameRate)}`, pixels: width * height, total: 0, done: 0 };
      this.counts.set(stream, count);
      this.set(count, 0, frames ?? frameCount);
    }
  }

  advance(stream: PlannedStream, frames: number): void {
    const count = this.counts.get(stream)!;
    this.current.add(count);
    this.set(count, Math.min(count.total, Math.max(frames, count.done)), count.total);
    this.report();
  }

  /** What a skipped or failed stream did not do is no longer expected. */
  finish(stream: PlannedStream): void {
    const count = this.counts.get(stream)!;
    this.current.delete(count);
    this.set(count, count.done, count.done);
    if (this.sums.frames > 0) this.report();
  }

  private set(count: Count, done: number, total: number): void {
    this.sums.frames += done - count.done;
    this.sums.totalFrames += total - count.total;
    this.sums.pixels += (done - count.done) * count.pixels;
    this.sums.totalPixels += (total - count.total) * count.pixels;
    Object.assign(count, { done, total });
  }

  private report(): void {
    const { frames, totalFrames, pixels, totalPixels } = this.sums;
    const current = Array.from(this.current, (count: Count): string => count.name);
    this.onProgress?.({ frames, totalFrames, share: pixels / totalPixels, current });
  }
}
