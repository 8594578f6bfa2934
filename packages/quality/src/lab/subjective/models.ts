import { invalidOption } from '@wave-mezzanine/core';
import type { Dataset } from '../dataset/dataset-schema.js';
import { fault } from '../files/faults.js';
import { type Estimate, likelihood, plainMeans, projection } from './estimators.js';
import { differential, rejectedObservers, standardised } from './screening.js';
import { biases, changed, means, one, sums, valueOf, type Vote, type Votes, votesOf } from './votes.js';

/** Differential scores, z-scores, bias removal and subject rejection, which apply in this order. */
type Step = 'D' | 'ZS' | 'BR' | 'SR';

interface SubjectiveModel {
  readonly names: readonly string[];
  readonly steps: readonly Step[];
  /** The likelihood can have several peaks. sureal climbs from the `mos` of the votes as cast, before any step. */
  readonly estimate?: (votes: Votes, mos: readonly number[]) => Estimate;
}

export const DEFAULT_SUBJECTIVE_MODEL = 'P910';

const MODELS: readonly SubjectiveModel[] = [
  { names: ['MOS'], steps: [] },
  { names: ['DMOS'], steps: ['D'] },
  { names: ['SR_MOS', 'BT500'], steps: ['SR'] },
  { names: ['SR_DMOS'], steps: ['D', 'SR'] },
  { names: ['ZS_SR_MOS'], steps: ['ZS', 'SR'] },
  { names: ['ZS_SR_DMOS'], steps: ['D', 'ZS', 'SR'] },
  { names: ['BR_MOS'], steps: ['BR'] },
  { names: ['BR_SR_MOS', 'P913'], steps: ['BR', 'SR'] },
  { names: ['P910', 'MLE_CO_AP2'], steps: [], estimate: (votes: Votes): Estimate => projection(votes, 'video') },
  { names: ['MLE_CO_AP'], steps: [], estimate: (votes: Votes): Estimate => projection(votes, 'observers') },
  {
    names: ['MLE'],
    steps: [],
    estimate: (votes: Votes, mos: readonly number[]): Estimate => likelihood(votes, mos, true),
  },
  {
    names: ['MLE_CO'],
    steps: [],
    estimate: (votes: Votes, mos: readonly number[]): Estimate => likelihood(votes, mos, false),
  },
  {
    names: ['DMOS_MLE'],
    steps: ['D'],
    estimate: (votes: Votes, mos: readonly number[]): Estimate => likelihood(votes, mos, true),
  },
];

export interface Opinion extends Estimate {
  readonly model: string;
  readonly observers: readonly string[];
  readonly rejected: readonly boolean[] | undefined;
}

/** Makes one score for each video from a dataset's raw votes. */
export function modelVotes(dataset: Dataset, typed: string, notes: string[]): Opinion {
  const name = typed.trim().toUpperCase().replaceAll('.', '').replaceAll('-', '_');
  const model = MODELS.find(({ names }: SubjectiveModel): boolean => names.includes(name));
  if (!model)
    throw invalidOption(
      'the subjective model',
      `one of ${MODELS.flatMap(({ names }: SubjectiveModel): readonly string[] => names).join(', ')}`,
      typed,
    );
  const { steps, estimate = plainMeans } = model;
  let votes = votesOf(dataset);
  const requireVotes = (problem: string): void => {
    const unrated = sums(votes, 'video', one).indexOf(0);
    if (unrated >= 0) throw fault(dataset.entries[unrated]!.place, problem);
  };
  requireVotes('nobody voted on it');
  const mos = means(votes, 'video', valueOf);
  if (steps.includes('D')) votes = differential(votes, dataset);
  if (steps.includes('ZS')) votes = standardised(votes);
  const bias = steps.includes('BR') ? biases(votes, means(votes, 'video', valueOf)) : undefined;
  if (bias) votes = changed(votes, ({ value, observer }: Vote): number => value - bias[observer]!);
  const rejected = steps.includes('SR') ? rejectedObservers(votes) : undefined;
  if (rejected) votes = changed(votes, ({ value, observer }: Vote): number => (rejected[observer] ? NaN : value));
  requireVotes(`${name} leaves it no votes`);
  const result = estimate(votes, mos);
  if (!result.scores.every(Number.isFinite)) {
    throw fault(
      `"${dataset.path}"`,
      `${name} finds no scores, as the votes of some observer are too few or never stray`,
      'Use P910 or MOS.',
    );
  }
  if (result.hasSettled === false)
    notes.push(`${name} had not settled after ${result.rounds} rounds, so its scores are uncertain.`);
  return { bias, ...result, model: name, observers: votes.observers, rejected };
}
