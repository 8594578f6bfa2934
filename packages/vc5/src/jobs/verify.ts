import { join } from 'node:path';
import { counted, isMezzanineError, type JobControls, parseOptions, throwIfAborted } from '@wave-mezzanine/core';
import { z } from 'zod';
import { checkClasses } from '../check/check-classes.js';
import { faultText, type Vc5Fault } from '../check/faults.js';
import { parseFile } from '../forms/case-file.js';
import { arrange } from '../tree/arrange.js';
import { requireFit } from '../tree/limits.js';
import { casesIn, isFolder } from './case-folder.js';

/** What `verifyVc5` found in one file. */
export interface Vc5Verdict {
  /** The file's path. */
  readonly path: string;
  /** Whether it has no errors. It may have warnings. */
  readonly ok: boolean;
  /** Its errors and warnings, in the order of the file. */
  readonly faults: readonly Vc5Fault[];
  /** How many more it has, where there are too many to list. */
  readonly unlisted: number;
}

async function verifyFile(path: string): Promise<Vc5Verdict> {
  try {
    const { items, faults } = await parseFile(path);
    const chunks = arrange(items);
    requireFit(chunks, path);
    await checkClasses(chunks, faults);
    const list = faults.list();
    return {
      path,
      ok: list.every(({ severity }: Vc5Fault): boolean => severity !== 'error'),
      faults: list,
      unlisted: faults.unlisted,
    };
  } catch (error) {
    if (!isMezzanineError(error)) throw error;
    return { path, ok: false, faults: [{ severity: 'error', file: path, message: error.message }], unlisted: 0 };
  }
}

/** Checks test cases, and those in folders. A file that cannot be read fails, and the rest are still checked. */
export async function verifyVc5(paths: readonly string[], options: JobControls = {}): Promise<Vc5Verdict[]> {
  parseOptions('verifyVc5', z.object({ paths: z.array(z.string()).min(1) }), { paths });
  const verdicts: Vc5Verdict[] = [];
  for (const path of paths) {
    const files = (await isFolder(path))
      ? (await casesIn(path)).map((name: string): string => join(path, name))
      : [path];
    for (const file of files) {
      throwIfAborted(options.signal);
      verdicts.push(await verifyFile(file));
    }
  }
  return verdicts;
}

/** A line for each fault, and one that sums up. */
export function verdictsText(verdicts: readonly Vc5Verdict[]): string {
  const lines = verdicts.flatMap(({ path, faults, unlisted }: Vc5Verdict): string[] => [
    ...faults.map((fault: Vc5Fault): string => `${fault.severity}: ${faultText(fault)}`),
    ...(unlisted > 0 ? [`${path}: and ${unlisted} more`] : []),
  ]);
  const failed = verdicts.filter(({ ok }: Vc5Verdict): boolean => !ok).length;
  const files = counted(verdicts.length, 'file');
  return [...lines, failed === 0 ? `OK  ${files}` : `FAILED  ${failed} of ${files}`].join('\n');
}
