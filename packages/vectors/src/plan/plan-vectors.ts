import { invalidOption, type JobControls, MezzanineError, parseOptions } from '@wave-mezzanine/core';
import { z } from 'zod';
import { FAMILY_NAMES, type FamilyName, parseFamily } from '../families.js';
import { readMatrix } from '../matrix/read-matrix.js';
import type { Row } from '../matrix/row.js';
import type { VectorChoice } from '../vector-types.js';
import { chunkedVectors, isKnownAs, switchingSets, withOriginal } from './derived.js';
import { planRow } from './plan-row.js';
import { needsOf, type PlanEntry, type PlannedTrack } from './plan-types.js';

const ids = z.array(z.union([z.string(), z.number()]).transform((id: string | number): string => String(id).trim()));

export const prefixSchema = z.string().regex(/^[^/\\\p{Cc}]*$/u, 'expected the start of a name, with no folder');

const choiceSchema = z.object({
  families: ids.min(1).optional(),
  only: ids.min(1).optional(),
  skip: ids.default([]),
  prefix: prefixSchema.optional(),
  scheme: z.enum(['cenc', 'cbcs']).optional(),
  switchingSets: z
    .record(z.string().regex(/^[a-z0-9][\w-]{0,63}$/i, 'expected a name such as ss6'), ids.min(2))
    .default({}),
});

function refuseTwins(rows: readonly (PlanEntry & { readonly row: Row })[]): void {
  const homes = new Map<string, Row>();
  for (const { home, row } of rows) {
    const twin = homes.get(home.toLowerCase());
    if (twin) throw row.fault('Stream ID', `its folder, ${home}, is also that of the row on line ${twin.line}`);
    homes.set(home.toLowerCase(), row);
  }
}

/** What is asked for and what that is made from, less what is skipped and what is made from that. */
function choose(all: readonly PlanEntry[], only: readonly string[] | undefined, skip: readonly string[]): PlanEntry[] {
  const named = (option: string, list: readonly string[]): PlanEntry[] =>
    list.flatMap((id: string): PlanEntry[] => {
      const found = all.filter((entry: PlanEntry): boolean => isKnownAs(entry, id));
      if (found.length === 0)
        throw invalidOption(`"${option}"`, 'an ID that the matrix has in the chosen families', id);
      return found;
    });
  const withNeeds = (entry: PlanEntry): PlanEntry[] => [entry, ...needsOf(entry).flatMap(withNeeds)];
  const [wanted, skipped] = [
    new Set((only ? named('only', only) : all).flatMap(withNeeds)),
    new Set(named('skip', skip)),
  ];
  return all.filter(
    (entry: PlanEntry): boolean => wanted.has(entry) && !withNeeds(entry).some(skipped.has.bind(skipped)),
  );
}

/** Reads and checks a matrix. It looks at no mezzanine. */
export async function planVectors(
  matrix: string,
  options: VectorChoice & Pick<JobControls, 'onNotice'>,
): Promise<PlanEntry[]> {
  const choice = parseOptions('vectors', choiceSchema, options);
  const families = [...new Set(choice.families?.map(parseFamily) ?? FAMILY_NAMES)];
  const rows = (await readMatrix(matrix, options.onNotice)).flatMap((row: Row): ReturnType<typeof planRow> =>
    planRow(row, { ...choice, families }),
  );
  refuseTwins(rows);
  const isTrack = (entry: PlanEntry): entry is PlannedTrack => entry.kind === 'track';
  const tracks = rows.filter(isTrack);
  const linked = rows.map((entry: PlanEntry): PlanEntry => (isTrack(entry) ? withOriginal(entry, tracks) : entry));
  const derived = families.flatMap((family: FamilyName): PlanEntry[] => {
    const video = linked.filter(isTrack).filter((track: PlannedTrack): boolean => track.family === family);
    return [...chunkedVectors(video), ...switchingSets(video, family, choice.switchingSets)];
  });
  const plan = choose([...linked, ...derived], choice.only, choice.skip);
  if (plan.length > 0) return plan;
  throw new MezzanineError('INVALID_OPTION', `No row of "${matrix}" is left to make.`, {
    remedy: 'Check the rows and families chosen. Splicing vectors exist only in the 25 family.',
  });
}
