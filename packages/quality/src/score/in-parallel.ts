import { setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import { type JobControls, mean, type Progress, throwIfAborted } from '@wave-mezzanine/core';
import { z } from 'zod';

/** Each pair has three processes with several threads, and holds pictures in each. */
const MOST_JOBS_BY_DEFAULT = 8;

export const jobsSchema = z
  .int()
  .min(1)
  .max(256)
  .default((): number => Math.min(MOST_JOBS_BY_DEFAULT, availableParallelism()));

/** Sums the progress of several pairs. Those that have not started count as being of the mean length. */
function progressMeter(
  count: number,
  onProgress: JobControls['onProgress'],
): (index: number, progress: Progress) => void {
  const [done, totals] = [new Map<number, number>(), new Map<number, number>()];
  let [frames, totalFrames] = [0, 0];
  return (index: number, progress: Progress): void => {
    frames += progress.frames - (done.get(index) ?? 0);
    done.set(index, progress.frames);
    if (totals.get(index) !== progress.totalFrames) {
      totalFrames = Math.round(count * mean([...totals.set(index, progress.totalFrames).values()]));
    }
    onProgress?.({ frames, totalFrames });
  };
}

/** Does `work` on up to `jobs` items at once, and keeps their order. A failure stops the rest, and waits for them. */
export async function inParallel<Item, Result>(
  items: readonly Item[],
  jobs: number,
  controls: JobControls,
  work: (item: Item, controls: JobControls) => Promise<Result>,
): Promise<Result[]> {
  const failing = new AbortController();
  const signal = AbortSignal.any([failing.signal, ...(controls.signal ? [controls.signal] : [])]);
  // Every process listens, and Node would print a warning at the eleventh.
  setMaxListeners(Infinity, signal);
  const meter = progressMeter(items.length, controls.onProgress);
  const results: Result[] = [];
  const queue = items.entries();
  const worker = async (): Promise<void> => {
    try {
      for (const [index, item] of queue) {
        throwIfAborted(signal);
        const onProgress = (progress: Progress): void => meter(index, progress);
        results[index] = await work(item, { signal, onProgress, onNotice: controls.onNotice });
      }
    } catch (error) {
      failing.abort(error);
    }
  };
  await Promise.all(Array.from({ length: jobs }, worker));
  if (failing.signal.aborted) throw failing.signal.reason;
  return results;
}

/** Waits for both to end. Where both fail, the error is the first's. */
export async function bothOf<First, Second>(first: Promise<First>, second: Promise<Second>): Promise<[First, Second]> {
  await Promise.allSettled([first, second]);
  return [await first, await second];
}
