import type { JobControls } from '@wave-mezzanine/core';
import { inputName } from './plan/inputs.js';
import type { PlanEntry, PlannedTrack } from './plan/plan-types.js';
import { planVectors } from './plan/plan-vectors.js';
import { runVectors } from './run-vectors.js';
import type { ListedVector, VectorChoice, VectorsOptions, VectorsResult } from './vector-types.js';

/**
 * Makes the test vectors of a matrix, from the mezzanines in a folder. It checks the whole plan first, and throws if
 * that fails. After that a failed vector does not stop the others. Each is read back before its folder appears, and
 * those that are whole and current are skipped.
 *
 * @example
 * const { ok } = await makeVectors('avc.csv', 'mezzanines', 'out', { families: [25], only: [1] });
 */
export function makeVectors(
  matrix: string,
  mezzanines: string,
  output: string,
  options: VectorsOptions = {},
): Promise<VectorsResult> {
  return runVectors(matrix, { mezzanines, output }, options);
}

/**
 * Checks a matrix, and lists the vectors that it asks for. It needs no mezzanine, and writes nothing.
 *
 * @example
 * const needed = (await listVectors('avc.csv')).flatMap(({ inputs }) => inputs);
 */
export async function listVectors(
  matrix: string,
  options: VectorChoice & Pick<JobControls, 'onNotice'> = {},
): Promise<ListedVector[]> {
  return (await planVectors(matrix, options)).map((entry: PlanEntry): ListedVector => {
    const named = { id: entry.id, folder: entry.home };
    if (entry.kind === 'unmade') return { ...named, inputs: [], unsupported: entry.reason };
    const tracks = entry.kind === 'set' ? entry.members : [entry];
    return { ...named, inputs: tracks.map(({ settings }: PlannedTrack): string => inputName(settings)) };
  });
}
