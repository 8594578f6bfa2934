import { counted, MezzanineError, numbersIn } from '@wave-mezzanine/core';
import { plainScore } from '../../score/model/predictor.js';
import { logisticMapping, spearman } from '../judging/agreement.js';
import { type Fit, pick } from './fit.js';
import type { Parameters } from './parameters.js';
import type { TrainingSet } from './rescaling.js';

type ContentId = number | string;
/** Each fold lists rows. */
export type Folds = readonly (readonly number[])[];

const DEFAULT_FOLDS = 5;

const invalid = (message: string): MezzanineError => new MezzanineError('INVALID_OPTION', message);

/** Netflix's plain k-fold: runs of equal length, whatever their content, and without the rows that are left over. */
export function foldsOfRows(rows: number, count: number = DEFAULT_FOLDS): Folds {
  if (count > rows) throw invalid(`${counted(rows, 'video')} cannot make ${count} folds.`);
  const length = Math.floor(rows / count);
  return numbersIn({ first: 0, last: count - 1 }).map((fold: number): number[] =>
    numbersIn({ first: fold * length, last: (fold + 1) * length - 1 }),
  );
}

function evenGroups(ids: readonly string[], count: number): string[][] {
  if (count > ids.length) throw invalid(`${counted(ids.length, 'content')} cannot make ${count} folds.`);
  const edge = (fold: number): number => Math.ceil((fold * ids.length) / count);
  return numbersIn({ first: 0, last: count - 1 }).map((fold: number): string[] =>
    ids.slice(edge(fold), edge(fold + 1)),
  );
}

/** Keeps the videos of one content together, so that no model is tested on footage that it has seen. */
export function foldsOfContents(
  contents: readonly ContentId[],
  wanted?: number | readonly (readonly ContentId[])[],
): Folds {
  const ofRows = contents.map(String);
  const ids = [...new Set(ofRows)];
  const groups =
    typeof wanted === 'object'
      ? wanted.map((group: readonly ContentId[]): string[] => group.map(String))
      : evenGroups(ids, wanted ?? Math.max(2, Math.min(DEFAULT_FOLDS, ids.length)));
  const unlisted = new Set(ids);
  for (const id of groups.flat()) {
    if (!unlisted.delete(id))
      throw invalid(ids.includes(id) ? `The folds name the content ${id} twice.` : `No video has the content ${id}.`);
  }
  return groups.map((group: string[]): number[] =>
    [...ofRows.keys()].filter((row: number): boolean => group.includes(ofRows[row]!)),
  );
}

const without = (folds: Folds, fold: number): Folds => folds.toSpliced(fold, 1);

/** The unclipped predictions for one fold's rows, by a model that is trained on the other folds. */
export async function predictFold(
  fit: Fit,
  set: TrainingSet,
  folds: Folds,
  fold: number,
  parameters: Parameters,
): Promise<number[]> {
  const seen = without(folds, fold).flat();
  const [member] = await fit(
    { names: set.names, rows: pick(set.rows, seen), labels: pick(set.labels, seen) },
    parameters,
  );
  return pick(set.rows, folds[fold]!).map((row: readonly number[]): number => plainScore(member, row));
}

/** Which of the `candidates` has the best SRCC over the folds other than `fold`. The first wins a tie. */
export async function bestCandidate(
  fit: Fit,
  set: TrainingSet,
  folds: Folds,
  fold: number,
  candidates: readonly Parameters[],
): Promise<number> {
  const inner = without(folds, fold);
  const labels = pick(set.labels, inner.flat());
  let best = { index: 0, srcc: -Infinity };
  for (const [index, parameters] of candidates.entries()) {
    const predicted: number[] = [];
    for (const left of inner.keys()) predicted.push(...(await predictFold(fit, set, inner, left, parameters)));
    const srcc = spearman(predicted.map(logisticMapping(predicted, labels)), labels);
    if (srcc > best.srcc) best = { index, srcc };
  }
  return best.index;
}

/** The earliest of those that occur most often. */
export function commonest(values: readonly number[]): number {
  const count = (value: number): number => values.filter((other: number): boolean => other === value).length;
  return values.reduce((best: number, value: number): number => (count(value) > count(best) ? value : best));
}
