import { mean } from '@wave-mezzanine/core';
import {
  biases,
  deviations,
  means,
  type OfVote,
  standardErrors,
  sums,
  valueOf,
  type Vote,
  type Votes,
} from './votes.js';

export interface Estimate {
  readonly scores: readonly number[];
  readonly errors: readonly number[];
  readonly bias?: readonly number[] | undefined;
  readonly inconsistency?: readonly number[];
  readonly ambiguity?: readonly number[] | undefined;
  readonly rounds?: number;
  readonly hasSettled?: boolean;
}

const SETTLED = 1e-8;
/** Keeps the weight of an observer with no inconsistency finite. */
const LEAST_VARIANCE = 1e-8;
const STEP = 0.1;
const MAX_ROUNDS = { projection: 1000, likelihood: 10_000 };

const distance = (a: readonly number[], b: readonly number[]): number =>
  Math.sqrt(a.reduce((sum: number, value: number, index: number): number => sum + (value - b[index]!) ** 2, 0));

/** Only the sum of a score and a bias is known, so the biases are given a mean of zero. */
function centred(scores: readonly number[], bias: readonly number[]): Pick<Estimate, 'scores' | 'bias'> {
  const shift = mean(bias.filter(Number.isFinite));
  return {
    scores: scores.map((score: number): number => score + shift),
    bias: bias.map((own: number): number => own - shift),
  };
}

const errorsFromWeights = (votes: Votes, weight: OfVote): number[] =>
  sums(votes, 'video', weight).map((sum: number): number => sum ** -0.5);

export const plainMeans = (votes: Votes): Estimate => ({
  scores: means(votes, 'video', valueOf),
  errors: standardErrors(votes, valueOf, 1),
});

/** ITU-T P.910's alternating projection: each observer has a bias, and counts for less the more they vary. */
export function projection(votes: Votes, errorsFrom: 'video' | 'observers'): Estimate {
  let scores = means(votes, 'video', valueOf);
  let bias = biases(votes, scores);
  let inconsistency: number[] = [];
  let videoErrors: number[] = [];
  const residue: OfVote = ({ value, video, observer }: Vote): number => value - scores[video]! - bias[observer]!;
  const weight: OfVote = ({ observer }: Vote): number => 1 / (inconsistency[observer]! ** 2 + LEAST_VARIANCE);
  let [rounds, hasSettled] = [0, false];
  for (; rounds < MAX_ROUNDS.projection && !hasSettled; rounds++) {
    const before = scores;
    inconsistency = deviations(votes, 'observer', residue);
    videoErrors = standardErrors(votes, residue, 0);
    scores = means(votes, 'video', ({ value, observer }: Vote): number => value - bias[observer]!, weight);
    bias = biases(votes, scores);
    hasSettled = distance(scores, before) < SETTLED;
  }
  const errors = errorsFrom === 'video' ? videoErrors : errorsFromWeights(votes, weight);
  return { ...centred(scores, bias), errors, inconsistency, rounds, hasSettled };
}

/** The most likely scores, where a vote's variance is its observer's inconsistency² plus its content's ambiguity². */
export function likelihood(votes: Votes, start: readonly number[], withAmbiguity: boolean): Estimate {
  let scores = start;
  let bias = Array<number>(votes.counts.observer).fill(0);
  const residue: OfVote = ({ value, video, observer }: Vote): number => value - scores[video]! - bias[observer]!;
  const spreads = {
    observer: deviations(votes, 'observer', residue),
    content: withAmbiguity ? deviations(votes, 'content', residue) : Array<number>(votes.counts.content).fill(0),
  };
  const weight: OfVote = ({ observer, content }: Vote): number =>
    1 / (spreads.observer[observer]! ** 2 + spreads.content[content]! ** 2);
  const towards = (values: readonly number[], targets: readonly number[]): number[] =>
    values.map((value: number, index: number): number => value + STEP * (targets[index]! - value));
  /** A part of a step of Newton's method. */
  const refine = (group: 'observer' | 'content', other: 'observer' | 'content'): void => {
    const [own, others] = [spreads[group], spreads[other]];
    const slopes = sums(
      votes,
      group,
      (vote: Vote): number => own[vote[group]]! * weight(vote) * (residue(vote) ** 2 * weight(vote) - 1),
    );
    const curvatures = sums(votes, group, (vote: Vote): number => {
      const [p, o, w] = [own[vote[group]]! ** 2, others[vote[other]]! ** 2, weight(vote) ** 2];
      return (p - o) * w + residue(vote) ** 2 * (o * o - 3 * p * p - 2 * p * o) * w * w;
    });
    spreads[group] = own.map((value: number, index: number): number =>
      Math.max(0, value - (STEP * slopes[index]!) / curvatures[index]!),
    );
  };
  let [rounds, change] = [0, Infinity];
  for (; rounds < MAX_ROUNDS.likelihood && change >= SETTLED; rounds++) {
    const before = scores;
    bias = towards(bias, biases(votes, scores, weight));
    refine('observer', 'content');
    if (withAmbiguity) refine('content', 'observer');
    scores = towards(
      scores,
      means(votes, 'video', ({ value, observer }: Vote): number => value - bias[observer]!, weight),
    );
    change = distance(scores, before);
  }
  return {
    ...{ ...centred(scores, bias), errors: errorsFromWeights(votes, weight), rounds, hasSettled: change < SETTLED },
    inconsistency: spreads.observer,
    ambiguity: withAmbiguity ? spreads.content : undefined,
  };
}
