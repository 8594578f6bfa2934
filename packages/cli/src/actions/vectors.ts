import { invalidOption, type JobControls } from '@wave-mezzanine/core';
import { submitVectors } from '@wave-mezzanine/queue';
import {
  type ListedVector,
  listVectors,
  makeVectors,
  type VectorChoice,
  type VectorOutcome,
  type VectorsResult,
} from '@wave-mezzanine/vectors';
import type { VectorsFlags } from '../flags/vectors.js';
import { type Outcome, runJob } from '../terminal/run-job.js';
import { outcomeLine } from './batch.js';
import { keyFrom } from './key.js';

const idsIn = (words: readonly string[]): string[] =>
  words.flatMap((word: string): string[] => word.match(/[^\s,;]+/g) ?? []);

function choiceOf({ family, only, skip, prefix, scheme, switchingSet = [] }: VectorsFlags): VectorChoice {
  const sets = switchingSet.map((text: string): [string, string[]] => {
    const [, name, ids] = /^([^=]+)=(.+)$/.exec(text) ?? [];
    if (name === undefined) throw invalidOption('--switching-set', 'a name and its rows, such as ss6=1,2,3', text);
    return [name.trim(), idsIn([ids!])];
  });
  return {
    families: family,
    only: only && idsIn(only),
    skip: skip && idsIn(skip),
    prefix,
    scheme,
    switchingSets: Object.fromEntries(sets),
  };
}

function listLine({ id, folder, inputs, unsupported }: ListedVector): string {
  return `${id}\t${folder}\t${unsupported === undefined ? inputs.join(' ') : `unsupported: ${unsupported}`}`;
}

const vectorLine = (outcome: VectorOutcome): string => outcomeLine(outcome as Parameters<typeof outcomeLine>[0]);

function summary({ vectors }: VectorsResult): string {
  const counts = ['made', 'skipped', 'unsupported', 'failed'].map(
    (status: string): string =>
      `${vectors.filter((vector: VectorOutcome): boolean => vector.status === status).length} ${status}`,
  );
  return [
    ...vectors.filter(({ error }: VectorOutcome): boolean => error !== undefined).map(vectorLine),
    counts.join(', '),
  ].join('\n');
}

export function runVectorsCommand(
  matrix: string,
  mezzanines: string,
  output: string,
  flags: VectorsFlags,
): Promise<void> {
  return runJob(flags, async (controls: JobControls, print: (line: string) => void): Promise<Outcome> => {
    const choice = { ...choiceOf(flags), ...controls };
    if (flags.test) {
      const vectors = await listVectors(matrix, choice);
      const failed = vectors.some(({ unsupported }: ListedVector): boolean => unsupported !== undefined);
      return { result: { vectors }, text: vectors.map(listLine).join('\n'), failed };
    }
    const { queue, root, jobs, force, date, baseUrl } = flags;
    if (queue === undefined && root !== undefined) throw invalidOption('--root', 'a --queue beside it', root);
    const onVector = (outcome: VectorOutcome): void => print(vectorLine(outcome));
    const options = { ...choice, jobs, force, date, baseUrl, onVector, key: await keyFrom(flags) };
    const result = await (queue === undefined
      ? makeVectors(matrix, mezzanines, output, options)
      : submitVectors(matrix, mezzanines, output, { ...options, queue, root }));
    return { result, text: summary(result), failed: !result.ok };
  });
}
