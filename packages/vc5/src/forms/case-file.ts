import { writeFile } from 'node:fs/promises';
import { type JobControls, throwIfAborted } from '@wave-mezzanine/core';
import { type OutputGuards, readInput, statInput, writeOutputs } from '@wave-mezzanine/media';
import { checkClasses } from '../check/check-classes.js';
import { arrange } from '../tree/arrange.js';
import { LIMITS, pastLimit, requireFit } from '../tree/limits.js';
import { type Chunk, countTuples, type Item } from '../tree/tuple.js';
import { encodeCase, formOf, parseCase, type ParsedCase } from './forms.js';

/** A test case that was written. */
export interface Vc5File {
  /** Its path. */
  readonly path: string;
  /** Its length. */
  readonly bytes: number;
  /** How many chunks it has. */
  readonly chunks: number;
  /** How many tuples it has, counting classes and other parents. */
  readonly tuples: number;
  /** The tags of its classes, each once. */
  readonly classes: readonly string[];
}

const ROLE = 'test case';
const SEE_VERIFY = '`mezzanine vc5 verify` lists every fault.';

export async function readLimited(path: string, role: string, limit: number = LIMITS.fileBytes): Promise<Buffer> {
  if ((await statInput(path, role)).size > limit) throw pastLimit(`The ${role} "${path}"`, limit, 'bytes');
  return readInput(path, role);
}

export async function parseFile(path: string): Promise<ParsedCase> {
  await statInput(path, ROLE);
  formOf(path);
  return parseCase(await readLimited(path, ROLE), path);
}

/** The chunks of a file that can be encoded, whether or not it keeps the rules of its classes. */
export async function readChunks(path: string): Promise<Chunk[]> {
  const { items, faults } = await parseFile(path);
  faults.refuse('broken', SEE_VERIFY);
  const chunks = arrange(items);
  requireFit(chunks, path);
  return chunks;
}

/** The items of a file that is to be written again, so it must keep the rules of its classes unless `unchecked`. */
export async function readItems(
  path: string,
  options: JobControls & { unchecked?: boolean | undefined },
): Promise<readonly Item[]> {
  throwIfAborted(options.signal);
  const { items, faults } = await parseFile(path);
  faults.refuse('broken', SEE_VERIFY);
  await checkClasses(arrange(items), faults);
  if (!options.unchecked)
    faults.refuse('misplaced', `${SEE_VERIFY} To write it as it is, use \`convert --unchecked\`.`);
  faults.notify(options.onNotice);
  return items;
}

/** Writes files in one folder, all or none. */
export async function writeFiles(files: ReadonlyMap<string, Buffer>, guards: OutputGuards): Promise<void> {
  const contents = [...files.values()];
  await writeOutputs(
    [...files.keys()] as [string, ...string[]],
    guards,
    async (partials: readonly string[]): Promise<void> => {
      for (const [index, partial] of partials.entries()) await writeFile(partial, contents[index]!);
    },
  );
}

/** Encodes cases, each in the form that its path gives. */
export function encodeCases(cases: ReadonlyMap<string, readonly Chunk[]>): {
  files: Map<string, Buffer>;
  written: Vc5File[];
} {
  const files = new Map<string, Buffer>();
  const written: Vc5File[] = [];
  for (const [path, chunks] of cases) {
    const bytes = encodeCase(chunks, path);
    const classes = new Set<string>();
    for (const { children } of chunks) for (const { tag } of children) classes.add(tag);
    files.set(path, bytes);
    written.push({
      path,
      bytes: bytes.length,
      chunks: chunks.length,
      tuples: countTuples(chunks),
      classes: [...classes],
    });
  }
  return { files, written };
}

export async function writeCases(
  cases: ReadonlyMap<string, readonly Chunk[]>,
  guards: OutputGuards,
): Promise<Vc5File[]> {
  const { files, written } = encodeCases(cases);
  await writeFiles(files, guards);
  return written;
}
