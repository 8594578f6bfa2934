import { setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { parseOptions, throwIfAborted, toMezzanineError } from '@wave-mezzanine/core';
import { failureOf, onceEach } from '@wave-mezzanine/wave';
import { z } from 'zod';
import { makeVector, outcomeFor } from './make-vector.js';
import { VectorKey } from './package/encryption.js';
import type { Makeable, PlanEntry, UnmadeRow } from './plan/plan-types.js';
import { planVectors } from './plan/plan-vectors.js';
import { readDatabase, recordInDatabase } from './publish/database.js';
import { dateSchema } from './publish/vector-state.js';
import { type Places, prepareVectors, type ReadyVector } from './ready-vector.js';
import { VectorMeter } from './vector-meter.js';
import type { VectorOutcome, VectorsOptions, VectorsResult } from './vector-types.js';

/** Has clear tracks encoded on other machines. It reports each one's progress, and settles each, unless it throws. */
export type RemoteEncoder = (
  vectors: readonly ReadyVector[],
  onShare: (vector: ReadyVector, share: number) => void,
  settle: (vector: ReadyVector, outcome: VectorOutcome) => Promise<void>,
) => Promise<void>;

/** About what one encoder keeps busy. */
const CORES_PER_JOB = 4;

const path = z.string().min(1);
const runSchema = z.object({
  ...{ matrix: path, mezzanines: path, output: path },
  date: dateSchema.optional(),
  baseUrl: z.string().optional(),
  jobs: z.int().min(1).optional(),
  force: z.boolean().optional(),
});

function unsupported({ id, home, row, reason }: UnmadeRow, output: string): VectorOutcome {
  const error = {
    code: 'FFMPEG_LACKS_FEATURE',
    message: `${row.place} is left out, because ${reason}.`,
    log: [],
  } as const;
  return { id, output: join(output, home), status: 'unsupported', error };
}

const isThere = (outcome: VectorOutcome | undefined): boolean =>
  outcome?.status === 'made' || outcome?.status === 'skipped';
/** 0 for an encode, and otherwise one more than what it is made from. */
const stageOf = ({ needs }: ReadyVector): number => 1 + Math.max(-1, ...needs.map(stageOf));

async function inParallel<Item>(
  items: readonly Item[],
  jobs: number,
  work: (item: Item) => Promise<void>,
): Promise<void> {
  const waiting = [...items];
  const take = async (): Promise<void> => {
    while (waiting.length > 0) await work(waiting.shift()!);
  };
  // None is left running behind an error.
  const results = await Promise.allSettled(Array.from({ length: Math.min(jobs, items.length) }, take));
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}

export async function runVectors(
  matrix: string,
  places: Places,
  given: VectorsOptions,
  remote?: RemoteEncoder,
): Promise<VectorsResult> {
  const { output, date, baseUrl, force, jobs } = parseOptions('vectors', runSchema, {
    ...given,
    ...places,
    matrix,
    key: undefined,
  });
  // Every vector in hand listens to the signal, and Node would take that for a leak.
  const signal = AbortSignal.any(given.signal ? [given.signal] : []);
  setMaxListeners(Infinity, signal);
  const making = { output, force, signal, onNotice: onceEach(given.onNotice), key: new VectorKey(given.key) };
  const plan = await planVectors(matrix, { ...given, onNotice: making.onNotice });
  if (
    (given.key ?? given.scheme) !== undefined &&
    !plan.some((entry: PlanEntry): boolean => entry.kind === 'track' && entry.scheme !== undefined)
  )
    making.onNotice({
      code: 'NOTHING_ENCRYPTED',
      message: 'No chosen row asks for encryption, so every vector is clear. An ID such as 1_enc asks for it.',
    });
  readDatabase(output);
  const makeable = plan.filter((entry: PlanEntry): entry is Makeable => entry.kind !== 'unmade');
  const ready = [...(await prepareVectors(makeable, places, { ...making, date, matrix })).values()];
  const [meter, outcomes] = [new VectorMeter(ready, given.onProgress), new Map<PlanEntry, VectorOutcome>()];
  const report = (entry: PlanEntry, outcome: VectorOutcome): void => {
    outcomes.set(entry, outcome);
    given.onVector?.(outcome);
  };

  async function settle(vector: ReadyVector, made: VectorOutcome): Promise<void> {
    let outcome = { ...made, ...outcomeFor(vector, output) };
    try {
      if (isThere(made)) await recordInDatabase(output, vector, baseUrl);
    } catch (error) {
      outcome = {
        ...outcome,
        status: 'failed',
        error: failureOf(toMezzanineError(error, 'OUTPUT_UNWRITABLE', 'Cannot write database.json')),
      };
    }
    throwIfAborted(signal);
    meter.finish(vector);
    report(vector.entry, outcome);
  }

  async function makeHere(vector: ReadyVector): Promise<void> {
    throwIfAborted(signal);
    const lacking = vector.needs.find(({ entry }: ReadyVector): boolean => !isThere(outcomes.get(entry)))?.entry;
    if (!lacking)
      return settle(vector, await makeVector(vector, making, (share: number): void => meter.advance(vector, share)));
    const error = {
      code: outcomes.get(lacking)!.error!.code,
      message: `It is made from ${lacking.home}, which failed.`,
      log: [],
    };
    return settle(vector, { ...outcomeFor(vector, output), status: 'failed', error });
  }

  for (const entry of plan) if (entry.kind === 'unmade') report(entry, unsupported(entry, output));
  // Whatever needs the key is made here, so the key never leaves this machine.
  const isClearEncode = ({ entry }: ReadyVector): boolean => entry.kind === 'track' && !entry.original && !entry.scheme;
  await remote?.(ready.filter(isClearEncode), meter.advance.bind(meter), settle);
  for (let stage = 0; outcomes.size < plan.length; stage++) {
    const due = ready.filter(
      (vector: ReadyVector): boolean => stageOf(vector) === stage && !outcomes.has(vector.entry),
    );
    await inParallel(due, jobs ?? Math.ceil(availableParallelism() / CORES_PER_JOB), makeHere);
  }
  const vectors = plan.map((entry: PlanEntry): VectorOutcome => outcomes.get(entry)!);
  return { ok: vectors.every(isThere), vectors };
}
