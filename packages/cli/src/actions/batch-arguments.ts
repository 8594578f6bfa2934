import { invalidOption } from '@wave-mezzanine/core';
import {
  type BatchSource,
  builtInLadder,
  type Ladder,
  parseLadder,
  planBatch,
  type PlannedStream,
  readLadder,
} from '@wave-mezzanine/wave';
import type { BatchFlags } from '../flags/batch.js';

const isSwitch = (word: string): boolean => /^\s*(en|dis)abled\s*$/i.test(word);
const isBoolean = (word: string): boolean => /^(0|1|true|false)$/i.test(word);
const isLadderFile = (word: string, index: number): boolean => index === 0 || /\.json$/i.test(word);

function isLadderName(word: string, index: number): boolean {
  try {
    return index === 0 || Boolean(builtInLadder(word));
  } catch {
    return false;
  }
}

/** Reads a batch's plan from its arguments, and whether it is only to be printed. */
export async function planFromArguments(
  positionals: readonly string[],
  flags: BatchFlags,
): Promise<{ plan: PlannedStream[]; onlyPrint: boolean }> {
  let words = positionals;
  // A flag that takes a list also takes the sources that follow it.
  const ownValues = (
    values: readonly string[] = [],
    isOwn: (word: string, index: number) => boolean,
  ): readonly string[] => {
    const end = values.findIndex((word: string, index: number): boolean => !isOwn(word, index));
    if (end < 0 || words.length > 0) return values;
    words = values.slice(end);
    return values.slice(0, end);
  };
  const files = ownValues(flags.resolutionsJsonFile, isLadderFile);
  const names = ownValues(flags.ladder, isLadderName);
  const tonemap = ownValues(flags.tonemap, isSwitch);
  if (typeof flags.test === 'string' && !isBoolean(flags.test)) {
    if (words.length % 2 === 0) throw invalidOption('--test', '1, True, 0 or False', flags.test);
    words = [flags.test, ...words];
  }

  if (words.length === 0 || words.length % 2 > 0)
    throw invalidOption('the arguments', 'pairs of SOURCE and PREFIX', words);
  const count = words.length / 2;
  if (!tonemap.every(isSwitch) || (tonemap.length > 1 && tonemap.length !== count)) {
    throw invalidOption('--tonemap', `enabled or disabled, once or for each of the ${count} sources,`, tonemap);
  }
  const sources = Array.from({ length: count }, (_: unknown, i: number): BatchSource => ({
    path: words[2 * i]!,
    prefix: words[2 * i + 1]!,
    tonemap: /enabled/i.test(tonemap[i] ?? tonemap[0] ?? ''),
  }));
  const ladders: Ladder[] = [
    ...names.map(builtInLadder),
    ...(await Promise.all(files.map(readLadder))),
    ...(flags.resolutions === undefined ? [] : [parseLadder(flags.resolutions, '--resolutions')]),
  ];
  const onlyPrint = flags.test !== undefined && !/^(0|false)$/i.test(String(flags.test));
  return { plan: planBatch(sources, ladders.length > 0 ? ladders : undefined), onlyPrint };
}
