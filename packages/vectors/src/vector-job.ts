import { join } from 'node:path';
import { MezzanineError, parseOptions } from '@wave-mezzanine/core';
import type { BatchControls } from '@wave-mezzanine/wave';
import { z } from 'zod';
import { FAMILY_NAMES } from './families.js';
import { makeVector } from './make-vector.js';
import { COLUMNS, Row } from './matrix/row.js';
import { VectorKey } from './package/encryption.js';
import { findInputs, statedFactsPath } from './plan/inputs.js';
import { planRow } from './plan/plan-row.js';
import type { PlannedTrack } from './plan/plan-types.js';
import { prefixSchema } from './plan/plan-vectors.js';
import { dateSchema, vectorStatePath } from './publish/vector-state.js';
import { type Places, prepareVectors, type ReadyVector } from './ready-vector.js';
import { VectorMeter } from './vector-meter.js';
import type { VectorOutcome } from './vector-types.js';

/** One clear encode, as its row of the matrix. It has no field for a key or for code, and unknown fields are refused. */
const vectorJobSchema = z.strictObject({
  formatVersion: z.literal(1),
  row: z.strictObject({ line: z.int().min(1), cells: z.partialRecord(z.enum(COLUMNS), z.string()) }),
  family: z.enum(FAMILY_NAMES).optional(),
  prefix: prefixSchema.optional(),
  mezzanines: z.string(),
  output: z.string(),
  date: dateSchema,
  force: z.boolean().optional(),
});

export type VectorJob = z.output<typeof vectorJobSchema>;

export function vectorJobOf({ entry, date }: ReadyVector, places: Places, force: boolean | undefined): VectorJob {
  const { row, family, settings } = entry as PlannedTrack;
  const prefix = settings.kind === 'video' ? settings.prefix : undefined;
  return { formatVersion: 1, row: { line: row.line, cells: row.cells }, family, prefix, ...places, date, force };
}

/** `confine` gives a path as this machine has it, and throws for one that the job may not use. */
export async function runVectorJob(
  data: unknown,
  confine: (path: string) => Promise<string>,
  controls: Omit<BatchControls, 'onStream'>,
): Promise<VectorOutcome> {
  const { row, family, prefix, date, force, ...given } = parseOptions('job', vectorJobSchema, data);
  const [track] = planRow(new Row(row), { families: family ? [family] : [], prefix });
  if (track?.kind !== 'track' || track.scheme)
    throw new MezzanineError('INVALID_OPTION', 'The job is not one clear vector.');
  const places = { mezzanines: await confine(given.mezzanines), output: await confine(given.output) };
  const input = (await findInputs([track], places.mezzanines)).get(track)!;
  for (const path of [
    input,
    statedFactsPath(input),
    join(places.output, track.home, date),
    vectorStatePath(places.output, track.home),
  ])
    await confine(path);
  const { signal, onNotice, onProgress } = controls;
  const vector = (await prepareVectors([track], places, { signal, onNotice, date })).get(track)!;
  const meter = new VectorMeter([vector], onProgress);
  const making = { output: places.output, force, signal, onNotice, key: new VectorKey(undefined) };
  return makeVector(vector, making, (share: number): void => meter.advance(vector, share));
}
