import { realpath } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { type JobControls, MezzanineError } from '@wave-mezzanine/core';
import { findInputs } from './plan/inputs.js';
import { type Makeable, needsOf, type PlannedTrack } from './plan/plan-types.js';
import { type TrackJob, TrackPreparer } from './plan/prepare-track.js';
import { readVectorState } from './publish/vector-state.js';

/** A vector that has been checked against its mezzanines, and has its date. */
export interface ReadyVector {
  readonly entry: Makeable;
  readonly date: string;
  /** Under the output, with the date. */
  readonly folder: string;
  /** Its own, or its members'. */
  readonly jobs: readonly [TrackJob, ...TrackJob[]];
  readonly needs: readonly ReadyVector[];
}

export interface Places {
  readonly mezzanines: string;
  readonly output: string;
}

function today(): string {
  const now = new Date();
  return new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

/** A vector's folder is replaced whole, so nothing that the job reads may lie in it. */
async function refuseInputsIn(folder: string, inputs: Iterable<string>): Promise<void> {
  const real = await realpath(folder).catch((): undefined => undefined);
  for (const input of real ? inputs : []) {
    if ((await realpath(input)).startsWith(real + sep))
      throw new MezzanineError(
        'OUTPUT_IS_INPUT',
        `The folder "${folder}" would be replaced, and holds the input "${input}".`,
      );
  }
}

/** Members may end a frame apart, because their rates differ. */
function checkSameLength({ entry, jobs }: ReadyVector): void {
  const [first] = jobs;
  for (const job of jobs) {
    const gap = Math.abs(job.length / job.timescale - first.length / first.timescale);
    if (gap > Math.max(job.frameDuration / job.timescale, first.frameDuration / first.timescale) + 1e-9)
      throw new MezzanineError(
        'INVALID_OPTION',
        `The switching set ${entry.id} needs mezzanines of one length, and "${first.input}" and "${job.input}" differ.`,
      );
  }
}

/** Checks a whole plan against its mezzanines and this FFmpeg, and writes nothing. `matrix` is its file, if it has one. */
export async function prepareVectors(
  plan: readonly Makeable[],
  { mezzanines, output }: Places,
  options: Pick<JobControls, 'signal' | 'onNotice'> & { readonly date?: string | undefined; readonly matrix?: string },
): Promise<Map<Makeable, ReadyVector>> {
  const inputs = await findInputs(
    plan.filter((entry: Makeable): entry is PlannedTrack => needsOf(entry).length === 0),
    mezzanines,
  );
  const [preparer, ready, startDate] = [new TrackPreparer(options), new Map<Makeable, ReadyVector>(), today()];
  const read = new Set([...inputs.values(), ...(options.matrix === undefined ? [] : [options.matrix])]);
  async function prepare(entry: Makeable): Promise<ReadyVector> {
    if (ready.has(entry)) return ready.get(entry)!;
    const needs: ReadyVector[] = [];
    for (const need of needsOf(entry)) needs.push(await prepare(need));
    const jobs = needs.map((need: ReadyVector): TrackJob => need.jobs[0]);
    if (entry.kind === 'track' && !entry.original) jobs.push(await preparer.prepare(entry, inputs.get(entry)!));
    const date = options.date ?? (await readVectorState(output, entry.home))?.date ?? startDate;
    const vector = { entry, date, folder: `${entry.home}/${date}`, jobs: jobs as [TrackJob], needs };
    checkSameLength(vector);
    await refuseInputsIn(join(output, vector.folder), read);
    ready.set(entry, vector);
    return vector;
  }
  for (const entry of plan) await prepare(entry);
  return ready;
}
