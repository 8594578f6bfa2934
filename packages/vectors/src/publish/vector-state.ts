import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { writeOutputs } from '@wave-mezzanine/media';
import { z } from 'zod';

export const dateSchema = z.iso.date('expected a date such as 2025-01-31');

const stateSchema = z.object({
  formatVersion: z.literal(1),
  date: dateSchema,
  fingerprint: z.string(),
  digest: z.string(),
});

/** What is remembered of a vector: its folder's date, what it was made from, and what its files held. */
export type VectorState = z.output<typeof stateSchema>;

/** A file for each vector, so that machines which share a folder never write the same one. */
export function vectorStatePath(output: string, home: string): string {
  return join(output, '.mezzanine-state', 'vectors', `${home.replaceAll('/', '+')}.json`);
}

/** A state that is missing or unreadable only means that the vector is made again. */
export async function readVectorState(output: string, home: string): Promise<VectorState | undefined> {
  try {
    return stateSchema.parse(JSON.parse(await readFile(vectorStatePath(output, home), 'utf8')));
  } catch {
    return undefined;
  }
}

export function writeVectorState(output: string, home: string, state: VectorState): Promise<void> {
  return writeOutputs([vectorStatePath(output, home)], {}, ([partial]: readonly [string]): Promise<void> =>
    writeFile(partial, `${JSON.stringify(state, undefined, 2)}\n`),
  );
}
