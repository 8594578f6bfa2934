import { join, parse } from 'node:path';
import { type JobControls, MezzanineError, parseOptions } from '@wave-mezzanine/core';
import { z } from 'zod';
import { readItems, type Vc5File, writeCases } from '../forms/case-file.js';
import { formOf } from '../forms/forms.js';
import { arrange, chunkOf, inChunks, membersOf } from '../tree/arrange.js';
import { LIMITS, pastLimit } from '../tree/limits.js';
import { seededRandom } from '../tree/random.js';
import { type Chunk, countTuples, type Item, type Tuple } from '../tree/tuple.js';

/**
 * How `convertVc5` rearranges its tuples. These move the tuples of an intrinsic class, the devices of a streaming one,
 * and other classes whole.
 */
export interface ConvertVc5Options extends JobControls {
  /** Shares n tuples among chunks of ⌈n / chunks⌉ each, so there may be fewer than this. */
  readonly chunks?: number | undefined;
  /** Writes a file for each tuple. Its tag replaces `%s` in the output's name, or else is added to the name. */
  readonly split?: boolean | undefined;
  /** Puts the tuples in a random order. */
  readonly shuffle?: boolean | undefined;
  /** Draws this many tuples at random, with repeats. */
  readonly draw?: number | undefined;
  /** The same seed shuffles and draws the same way. The default is 0. */
  readonly seed?: number | undefined;
  /** Also writes a case that breaks the rules of its classes, such as one to test a decoder's errors. */
  readonly unchecked?: boolean | undefined;
}

const flag = z.boolean().optional();
const schema = z
  .object({
    inputs: z.array(z.string()).min(1),
    chunks: z.int().min(1).optional(),
    split: flag,
    shuffle: flag,
    draw: z.int().min(1).max(LIMITS.tuples).optional(),
    seed: z.int().min(0).default(0),
    unchecked: flag,
  })
  .refine(
    ({ chunks, split }: ConvertVc5Options): boolean => !split || chunks === undefined,
    '"split" leaves one tuple in a file, so it takes no "chunks"',
  );

function inFiles(tuples: readonly Tuple[], output: string): Map<string, Chunk[]> {
  if (tuples.length > LIMITS.splitFiles) throw pastLimit('The split', LIMITS.splitFiles, 'files');
  const { dir, name, ext } = parse(output);
  const pattern = name.includes('%s') ? name : `${name}-%s`;
  // Some file systems take capitals and small letters for the same.
  const uses = new Map<string, number>();
  const files = new Map<string, Chunk[]>();
  for (const tuple of tuples) {
    const tag = tuple.tag.replace(/\W/g, '_');
    const use = (uses.get(tag.toLowerCase()) ?? 0) + 1;
    uses.set(tag.toLowerCase(), use);
    files.set(join(dir, pattern.replaceAll('%s', use === 1 ? tag : `${tag}-${use}`) + ext), [chunkOf([tuple])]);
  }
  return files;
}

/** Merges test cases, and writes them in the form that the output's extension gives: `.csv`, `.json`, `.xml` or `.bin`. */
export async function convertVc5(
  inputs: readonly string[],
  output: string,
  options: ConvertVc5Options = {},
): Promise<Vc5File[]> {
  const { chunks, split, shuffle, draw, seed } = parseOptions('convertVc5', schema, { ...options, inputs });
  formOf(output);
  const parts: (readonly Item[])[] = [];
  let total = 0;
  for (const input of inputs) {
    parts.push(await readItems(input, options));
    total += countTuples(parts.at(-1)!);
    if (total > LIMITS.tuples) throw pastLimit('The merged case', LIMITS.tuples, 'tuples');
  }
  const merged = arrange(parts.flat());
  const guards = { inputs, signal: options.signal };
  if (chunks === undefined && draw === undefined && !split && !shuffle)
    return writeCases(new Map([[output, merged]]), guards);

  const pool = merged.flatMap(({ children }: Chunk): Tuple[] => children.flatMap(membersOf));
  if (pool.length === 0) throw new MezzanineError('INVALID_OPTION', 'The inputs have no tuples to rearrange.');
  const random = seededRandom(seed);
  const drawn = draw === undefined ? pool : Array.from({ length: draw }, (): Tuple => random.pick(pool));
  const tuples = shuffle ? random.shuffled(drawn) : drawn;
  return writeCases(split ? inFiles(tuples, output) : new Map([[output, inChunks(tuples, chunks ?? 1)]]), guards);
}
