import { extname, join } from 'node:path';
import {
  counted,
  isMezzanineError,
  type JobControls,
  MezzanineError,
  parseOptions,
  throwIfAborted,
} from '@wave-mezzanine/core';
import { z } from 'zod';
import { compareItems, effective } from '../check/differences.js';
import { readChunks } from '../forms/case-file.js';
import { casesIn, isFolder } from './case-folder.js';

/** What `compareVc5` takes for the same. */
export interface CompareVc5Options extends JobControls {
  /** Compares only what a decoder keeps: it ignores chunks and order, and takes the last of a tag that repeats. */
  readonly effective?: boolean | undefined;
}

/** One way in which two test cases, or folders of them, differ. */
export interface Vc5Difference {
  /** The file on the first side, where there is one. */
  readonly first?: string;
  /** The file on the second side, where there is one. */
  readonly second?: string;
  /** The tuple under its parents, such as `CFHD/LAYR[2]/LAYD`. */
  readonly tuple?: string;
  /** How they differ. */
  readonly message: string;
}

/** What `compareVc5` found. */
export interface Vc5Comparison {
  /** Whether there is no difference. */
  readonly same: boolean;
  /** How many pairs of files were compared. */
  readonly pairs: number;
  /** The differences. */
  readonly differences: readonly Vc5Difference[];
  /** How many more there are, where there are too many to list. */
  readonly unlisted: number;
}

type Pair = Pick<Vc5Difference, 'first' | 'second'>;

const LISTED = 1000;
const schema = z.object({ first: z.string(), second: z.string(), effective: z.boolean().optional() });
const stemOf = (name: string): string => name.slice(0, -extname(name).length);

/** Gives a function that finds the file of the same name, or else of that name in another form. */
function partnerAmong(names: readonly string[]): (name: string) => string | undefined {
  const [same, byStem] = [new Set(names), new Map(names.map((name: string): [string, string] => [stemOf(name), name]))];
  return (name: string): string | undefined => (same.has(name) ? name : byStem.get(stemOf(name)));
}

async function pairsIn(first: string, second: string): Promise<Pair[]> {
  const [firstNames, secondNames] = [await casesIn(first), await casesIn(second)];
  const [inFirst, inSecond] = [partnerAmong(firstNames), partnerAmong(secondNames)];
  const pairs = new Map<string, Pair>();
  const add = (a: string | undefined, b: string | undefined): void =>
    void pairs.set(`${a}\0${b}`, { ...(a && { first: join(first, a) }), ...(b && { second: join(second, b) }) });
  for (const name of firstNames) add(name, inSecond(name));
  for (const name of secondNames) add(inFirst(name), name);
  return [...pairs.values()];
}

/** Compares two test cases, or two folders of them, by their chunks, tuples and values, whatever their forms. */
export async function compareVc5(
  first: string,
  second: string,
  options: CompareVc5Options = {},
): Promise<Vc5Comparison> {
  parseOptions('compareVc5', schema, { ...options, first, second });
  const folders = await isFolder(first);
  if (folders !== (await isFolder(second))) {
    const [folder, other] = folders ? [first, second] : [second, first];
    throw new MezzanineError('INVALID_OPTION', `"${folder}" is a folder, and "${other}" is not.`, {
      remedy: 'Compare two files, or two folders.',
    });
  }
  const differences: Vc5Difference[] = [];
  let [total, pairs] = [0, 0];
  const add = (difference: Vc5Difference): void => void (++total <= LISTED && differences.push(difference));
  for (const pair of folders ? await pairsIn(first, second) : [{ first, second }]) {
    throwIfAborted(options.signal);
    if (pair.first === undefined || pair.second === undefined) {
      add({ ...pair, message: 'the other folder has no such case' });
      continue;
    }
    pairs++;
    try {
      const [a, b] = [await readChunks(pair.first), await readChunks(pair.second)];
      const differ = (tuple: string, message: string): void => add({ ...pair, tuple, message });
      compareItems(options.effective ? effective(a) : a, options.effective ? effective(b) : b, '', differ);
    } catch (error) {
      if (!folders || !isMezzanineError(error)) throw error;
      add({ ...pair, message: error.message });
    }
  }
  return { same: total === 0, pairs, differences, unlisted: total - differences.length };
}

/** A line for each difference, under the names of its files, and one that sums up. */
export function comparisonText({ same, pairs, differences, unlisted }: Vc5Comparison): string {
  const lines: string[] = [];
  let heading = '';
  for (const { first, second, tuple, message } of differences) {
    const files = [first ?? [], second ?? []].flat().join(' and ');
    if (files !== heading) lines.push((heading = files));
    lines.push(`  ${tuple === undefined ? '' : `${tuple}: `}${message}`);
  }
  const found = counted(differences.length + unlisted, 'difference');
  return [...lines, same ? `SAME  ${counted(pairs, 'pair')} of files` : `DIFFERENT  ${found}`].join('\n');
}
