import { setTimeout as sleep } from 'node:timers/promises';
import { throwIfAborted } from '@wave-mezzanine/core';
import { type BatchControls, BatchMeter, type PlannedStream, type StreamOutcome } from '@wave-mezzanine/wave';
import type { Job, Queue } from 'bullmq';
import type { PieceJob, Submission } from './enqueue.js';
import { jobId } from './job.js';
import { failureOfJob, noteIfIdle, POLL_MS } from './polling.js';
import type { Guard } from './redis.js';

interface Followed {
  readonly stream: PlannedStream;
  readonly id: string;
  /** The frames of each piece, by its job's id. */
  readonly pieces: ReadonlyMap<string, number>;
  outcome?: StreamOutcome;
}

function followedOf({ stream, job, pieces }: Submission): Followed {
  const entries = pieces.map((piece: PieceJob): [string, number] => [jobId(piece.job), piece.frames]);
  return { stream, id: jobId(job), pieces: new Map(entries) };
}

function outcomeOf(job: Job | undefined, output: string): StreamOutcome {
  const returned = job?.returnvalue as StreamOutcome | null | undefined;
  if (returned) return { ...returned, output };
  return { output, status: 'failed', error: failureOfJob(job) };
}

/** `active` holds the frames that each job in hand has made. */
function framesMade({ id, pieces }: Followed, open: ReadonlySet<string>, active: ReadonlyMap<string, number>): number {
  let frames = 0;
  for (const [piece, count] of pieces) frames += open.has(piece) ? (active.get(piece) ?? 0) : count;
  return Math.max(frames, active.get(id) ?? 0);
}

/** Polls, because events that come during a lost connection or before a restart would be missed. */
export async function follow(
  queue: Queue,
  submissions: readonly Submission[],
  guard: Guard,
  controls: BatchControls,
): Promise<StreamOutcome[]> {
  const all = submissions.map(followedOf);
  const meter = new BatchMeter(
    all.map(({ stream }: Followed): PlannedStream => stream),
    controls.onProgress,
  );
  for (let lastActive = Date.now(); ; await sleep(POLL_MS)) {
    throwIfAborted(controls.signal);
    const open = new Set(
      await guard(queue.getRanges(['waiting', 'active', 'delayed', 'prioritized', 'waiting-children'])),
    );
    const active = new Map<string, number>();
    for (const job of await guard(queue.getActive())) {
      lastActive = Date.now();
      if (job?.id && typeof job.progress === 'number') active.set(job.id, job.progress);
    }
    for (const followed of all) {
      const { stream, id } = followed;
      if (followed.outcome) continue;
      if (open.has(id)) {
        const frames = framesMade(followed, open, active);
        if (frames > 0) meter.advance(stream, frames);
        continue;
      }
      const job = await guard(queue.getJob(id));
      if (job && !job.finishedOn) continue;
      followed.outcome = outcomeOf(job, stream.output);
      if (followed.outcome.status === 'made') meter.advance(stream, Infinity);
      meter.finish(stream);
      lastActive = Date.now();
      controls.onStream?.(followed.outcome);
    }
    const outcomes = all.flatMap(({ outcome }: Followed): StreamOutcome[] => (outcome ? [outcome] : []));
    if (outcomes.length === all.length) return outcomes;
    noteIfIdle(lastActive, controls.onNotice);
  }
}
