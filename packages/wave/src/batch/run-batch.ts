import { setMaxListeners } from 'node:events';
import { type JobControls, parseOptions, type Progress, throwIfAborted } from '@wave-mezzanine/core';
import { sharedClips, type SourcePlan } from '@wave-mezzanine/media';
import { jobsSchema } from '../annotate/annotation.js';
import { onceEach } from '../annotate/once-each.js';
import { rewriteMetadata } from '../annotate/rewrite-metadata.js';
import { wholeVideo } from '../annotate/write-mezzanine.js';
import { Lanes } from '../pieces/lanes.js';
import { removePieces } from '../pieces/piece-store.js';
import { videoInPieces } from '../pieces/video-in-pieces.js';
import { BatchMeter } from './batch-meter.js';
import type { BatchOptions, BatchResult, StreamOutcome } from './batch-types.js';
import { currentState, makeStream, updateStream } from './complete-stream.js';
import { batchResult, failureOf } from './outcomes.js';
import { checkOutputNames } from './output-names.js';
import type { PlannedStream } from './plan-batch.js';
import { prepareBatch, type ReadyStream } from './prepare.js';
import { groupByDecode, lanesFor, machineCapacity, runGroups } from './schedule.js';
import { warnOfLowSpaceFor } from './stream-pieces.js';

type Status = StreamOutcome['status'];

async function makeBatch(
  plan: readonly PlannedStream[],
  batchOptions: BatchOptions,
  usesKeptPieces: boolean,
): Promise<BatchResult> {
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

  await warnOfLowSpaceFor(toMake, options);
  const controlsOf = ({ stream }: ReadyStream): JobControls => ({
    signal,
    onNotice: options.onNotice,
    onProgress: ({ frames }: Progress): void => meter.advance(stream, frames),
  });

  const whole = toMake.filter((ready: ReadyStream): boolean => !ready.pieces);
  await runGroups(groupByDecode(whole, capacity), capacity, async (group: ReadyStream[]): Promise<void> => {
    throwIfAborted(signal);
    const clips = sharedClips(group.map((ready: ReadyStream): SourcePlan => ready.plan));
    const make = (ready: ReadyStream, index: number): Promise<void> => {
      const shared = clips[index]!;
      const video = wholeVideo(shared.clip, ready.annotation, controlsOf(ready));
      return settle(ready.stream, (): Promise<Status> =>
        makeStream(ready, video, options).finally((): void => shared.release()),
      );
    };
    await Promise.all(group.map(make));
  });

  const long = toMake.filter((ready: ReadyStream): boolean => ready.pieces !== undefined);
  const [streamLanes, pieceLanes] = [new Lanes(capacity.decodes), lanesFor(long, capacity)];
  async function makeInPieces(ready: ReadyStream): Promise<Status> {
    throwIfAborted(signal);
    if (!usesKeptPieces) await removePieces(ready.stream.output);
    return makeStream(ready, videoInPieces(ready.pieces!, pieceLanes, controlsOf(ready)), options);
  }
  await Promise.all(
    long.map((ready: ReadyStream): Promise<void> =>
      streamLanes.run((): Promise<void> => settle(ready.stream, (): Promise<Status> => makeInPieces(ready))),
    ),
  );
  throwIfAborted(signal);
  return batchResult(plan.map((stream: PlannedStream): StreamOutcome => outcomes.get(stream)!));
}

/**
 * Makes the streams of a plan. It checks the whole plan first, and throws if that fails. After that a failed
 * stream does not stop the others. Streams that are whole and current are skipped.
 *
 * @example
 * const { ok } = await runBatch(planBatch([{ path: 'tos.mov', prefix: 'out/tos' }]), { version: 5 });
 */
export function runBatch(plan: readonly PlannedStream[], batchOptions: BatchOptions = {}): Promise<BatchResult> {
  return makeBatch(plan, batchOptions, !batchOptions.force);
}

/** Finishes a stream from the pieces that workers have just made, which `force` therefore leaves alone. */
export function joinStream(stream: PlannedStream, options: BatchOptions): Promise<BatchResult> {
  return makeBatch([stream], options, true);
}
