import { setMaxListeners } from 'node:events';
import { type Notice, parseOptions, throwIfAborted } from '@wave-mezzanine/core';
import { sharedClips, type SourcePlan } from '@wave-mezzanine/media';
import { z } from 'zod';
import { rewriteMetadata } from '../annotate/rewrite-metadata.js';
import { BatchMeter } from './batch-meter.js';
import type { BatchOptions, BatchResult, StreamOutcome } from './batch-types.js';
import { currentState, makeStream, updateStream } from './complete-stream.js';
import { batchResult, failureOf } from './outcomes.js';
import { checkOutputNames } from './output-names.js';
import type { PlannedStream } from './plan-batch.js';
import { prepareBatch, type ReadyStream } from './prepare.js';
import { groupByDecode, machineCapacity, runGroups } from './schedule.js';

type Status = StreamOutcome['status'];

const jobsSchema = z.object({ jobs: z.int().min(1).optional() });

/** The streams of a batch would each say the same of their source. */
export function onceEach(onNotice: BatchOptions['onNotice']): (notice: Notice) => void {
  const said = new Set<string>();
  return (notice: Notice): void => {
    if (!said.has(notice.message)) onNotice?.(notice);
    said.add(notice.message);
  };
}

/**
 * Makes the streams of a plan. It checks the whole plan first, and throws if that fails. After that a failed
 * stream does not stop the others. Streams that are whole and current are skipped.
 *
 * @example
 * const { ok } = await runBatch(planBatch([{ path: 'tos.mov', prefix: 'out/tos' }]), { version: 5 });
 */
export async function runBatch(plan: readonly PlannedStream[], batchOptions: BatchOptions = {}): Promise<BatchResult> {
  const capacity = machineCapacity(parseOptions('batch', jobsSchema, batchOptions).jobs);
  // Every stream in hand listens to the signal, and Node would take that for a leak.
  const signal = AbortSignal.any(batchOptions.signal ? [batchOptions.signal] : []);
  setMaxListeners(Infinity, signal);
  const options = { ...batchOptions, signal, onNotice: onceEach(batchOptions.onNotice) };
  const prepared = await prepareBatch(plan, options);
  // A plan may have been joined from several, or made on another machine.
  checkOutputNames(plan, options);
  const meter = new BatchMeter(plan, options.onProgress);
  const outcomes = new Map<PlannedStream, StreamOutcome>();

  async function settle(stream: PlannedStream, work: () => Promise<Status>): Promise<void> {
    const { output } = stream;
    const outcome = await work().then(
      (status: Status): StreamOutcome => ({ output, status }),
      (error: unknown): StreamOutcome => ({ output, status: 'failed', error: failureOf(error) }),
    );
    if (signal.aborted) return;
    outcomes.set(stream, outcome);
    meter.finish(stream);
    options.onStream?.(outcome);
  }

  const toMake: ReadyStream[] = [];
  for (const ready of prepared) {
    throwIfAborted(signal);
    const { stream } = ready;
    if ('error' in ready) {
      await settle(stream, (): Promise<Status> => Promise.reject(ready.error));
    } else if (options.metadataOnly) {
      await settle(stream, (): Promise<Status> =>
        rewriteMetadata(stream.source, stream.output, ready.annotation.options).then((): Status => 'updated'),
      );
    } else {
      const state = await currentState(ready, options);
      if (state) await settle(stream, (): Promise<Status> => updateStream(ready, state, options));
      else toMake.push(ready);
    }
  }

  await runGroups(groupByDecode(toMake, capacity), capacity, async (group: ReadyStream[]): Promise<void> => {
    throwIfAborted(signal);
    const clips = sharedClips(group.map((ready: ReadyStream): SourcePlan => ready.plan));
    const make = (ready: ReadyStream, index: number): Promise<void> => {
      const shared = clips[index]!;
      const onFrames = (frames: number): void => meter.advance(ready.stream, frames);
      return settle(ready.stream, (): Promise<Status> =>
        makeStream(ready, shared.clip, options, onFrames).finally((): void => shared.release()),
      );
    };
    await Promise.all(group.map(make));
  });
  throwIfAborted(signal);
  return batchResult(plan.map((stream: PlannedStream): StreamOutcome => outcomes.get(stream)!));
}
