import { existsSync } from 'node:fs';
import { type FrameRange, invalidOption, type Progress } from '@wave-mezzanine/core';
import { type ComingVideo, warnOfLowSpace } from '../annotate/disk-space.js';
import { makePiece } from '../pieces/make-piece.js';
import { keptPiece, piecePath } from '../pieces/piece-store.js';
import { BatchMeter } from './batch-meter.js';
import type { BatchOptions, StreamOutcome } from './batch-types.js';
import { matchingState } from './complete-stream.js';
import type { PlannedStream } from './plan-batch.js';
import { prepareBatch, type ReadyStream } from './prepare.js';

/** A piece of pictures by its place, from 0, or the sound. */
export type PieceNumber = number | 'sound';

export function warnOfLowSpaceFor(streams: readonly ReadyStream[], { onNotice }: BatchOptions): Promise<void> {
  const videoOf = ({ annotation, plan, pieces }: ReadyStream): ComingVideo => ({
    annotation,
    format: plan.format,
    inPieces: pieces !== undefined,
  });
  return warnOfLowSpace(streams.map(videoOf), onNotice);
}

/** Checks a plan for workers, and gives the pieces of each stream that they should make in pieces. Writes nothing. */
export async function piecesToShare(
  plan: readonly PlannedStream[],
  options: BatchOptions,
): Promise<Map<PlannedStream, readonly FrameRange[]>> {
  const toMake: ReadyStream[] = [];
  for (const ready of await prepareBatch(plan, options)) {
    if ('error' in ready || options.metadataOnly) continue;
    // Only a worker takes the video's MD5. If that is wrong after all, it makes the stream alone.
    if (!(await matchingState(ready, options)) || !existsSync(ready.stream.output)) toMake.push(ready);
  }
  await warnOfLowSpaceFor(toMake, options);
  return new Map(
    toMake.flatMap(({ stream, pieces }: ReadyStream): [PlannedStream, readonly FrameRange[]][] =>
      pieces ? [[stream, pieces.ranges]] : [],
    ),
  );
}

/** Makes one piece of a stream, unless it is kept and whole. The outcome names the piece's own file. */
export async function runPiece(
  stream: PlannedStream,
  number: PieceNumber,
  options: BatchOptions,
): Promise<StreamOutcome> {
  const [ready] = await prepareBatch([stream], options);
  if ('error' in ready!) throw ready.error;
  const { pieces } = ready!;
  const piece = number === 'sound' ? number : pieces?.ranges[number];
  if (!pieces || !piece) throw invalidOption('the piece', `one that "${stream.output}" has`, number);
  const output = piecePath(pieces, piece);
  const { force, signal, onNotice } = options;
  if (!force && (await keptPiece(pieces, piece, signal))) return { output, status: 'skipped' };
  const meter = new BatchMeter([stream], options.onProgress, piece === 'sound' ? undefined : piece.count);
  const onProgress = ({ frames }: Progress): void => meter.advance(stream, frames);
  await makePiece(pieces, piece, { signal, onNotice, onProgress });
  return { output, status: 'made' };
}
