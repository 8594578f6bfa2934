import { createHash } from 'node:crypto';
import { basename, join } from 'node:path';
import { type JobControls, parseOptions } from '@wave-mezzanine/core';
import { z } from 'zod';
import { encodeCases, type Vc5File, writeFiles } from '../forms/case-file.js';
import { suiteCases } from '../suite/cases.js';
import type { Chunk } from '../tree/tuple.js';

/** Which suite `writeVc5Suite` writes. */
export interface Vc5SuiteOptions extends JobControls {
  /** The same seed gives the same files. The default is 0. */
  readonly seed?: number | undefined;
}

/** A suite that was written. */
export interface Vc5Suite {
  /** Its files: each case as XML, and as binary. */
  readonly files: readonly Vc5File[];
  /** The path of the list of their SHA-256 hashes, which `sha256sum --check` reads. */
  readonly hashes: string;
}

const schema = z.object({ folder: z.string().min(1), seed: z.int().min(0).default(0) });

/** Writes a whole set of test cases with seeded values, in a folder for each class. */
export async function writeVc5Suite(folder: string, options: Vc5SuiteOptions = {}): Promise<Vc5Suite> {
  const { seed } = parseOptions('writeVc5Suite', schema, { ...options, folder });
  const guards = { signal: options.signal };
  const all: Vc5File[] = [];
  const lines: string[] = [];
  for (const [group, cases] of suiteCases(seed)) {
    const byPath = new Map<string, Chunk[]>();
    for (const [name, chunks] of Object.entries(cases))
      for (const form of ['xml', 'bin']) byPath.set(join(folder, group, `${name}.${form}`), chunks);
    const { files, written } = encodeCases(byPath);
    await writeFiles(files, guards);
    all.push(...written);
    for (const [path, bytes] of files)
      lines.push(`${createHash('sha256').update(bytes).digest('hex')}  ${group}/${basename(path)}\n`);
  }
  const hashes = join(folder, 'SHA256SUMS');
  await writeFiles(new Map([[hashes, Buffer.from(lines.join(''))]]), guards);
  return { files: all, hashes };
}
