import { greatest } from '@wave-mezzanine/core';
import type { Dataset, Entry } from '../dataset/dataset-schema.js';
import { fault } from '../files/faults.js';

export interface Vote {
  readonly video: number;
  readonly observer: number;
  readonly content: number;
  readonly value: number;
}

export type Group = Exclude<keyof Vote, 'value'>;

/** Every vote that was cast. Missing ones are simply absent. */
export interface Votes {
  readonly list: readonly Vote[];
  /** How many videos, observers and contents there are. */
  readonly counts: Readonly<Record<Group, number>>;
  readonly observers: readonly string[];
  /** The most votes that one observer gave one video. */
  readonly mostRepeats: number;
}

const byName = (a: string, b: string): number => Number(a) - Number(b) || (a < b ? -1 : 1);

export const contentIds = ({ entries }: Dataset): (number | string)[] => [
  ...new Set(entries.map(({ distorted }: Entry): number | string => distorted.content_id)),
];

export function votesOf(dataset: Dataset): Votes {
  const { entries } = dataset;
  const first = entries[0]!.distorted.os;
  const ballots = entries.map(({ place, distorted: { os } }: Entry): [string, unknown][] => {
    if (!os)
      throw fault(place, 'it has no raw votes', 'Give them as "os", or in a CSV file as a column for each observer.');
    if (Array.isArray(os) !== Array.isArray(first) || (Array.isArray(os) && os.length !== first!.length)) {
      throw fault(
        place,
        "its votes do not match the first video's",
        'Give lists of one length, with NaN for a missing vote, or give dicts by observer.',
      );
    }
    if (Object.keys(os).some((name: string): boolean => /^\[.*,.*\]$/.test(name))) {
      throw fault(place, 'its votes are paired comparisons, whose models (BT_MLE and THURSTONE_MLE) are not offered');
    }
    return Object.entries(os);
  });
  const observers = [...new Set(ballots.flat().map(([name]: [string, unknown]): string => name))].sort(byName);
  const indexOf = <Key>(keys: readonly Key[]): Map<Key, number> =>
    new Map(keys.map((key: Key, index: number): [Key, number] => [key, index]));
  const [observerIndex, contentIndex] = [indexOf(observers), indexOf(contentIds(dataset))];
  const repeats = ballots.flatMap((ballot: [string, unknown][], video: number): Vote[][] =>
    ballot.map(([name, given]: [string, unknown]): Vote[] => {
      const [observer, content] = [observerIndex.get(name)!, contentIndex.get(entries[video]!.distorted.content_id)!];
      return [given]
        .flat()
        .flatMap((value: unknown): Vote[] => (typeof value === 'number' ? [{ video, observer, content, value }] : []));
    }),
  );
  return {
    list: repeats.flat(),
    counts: { video: entries.length, observer: observers.length, content: contentIndex.size },
    observers,
    mostRepeats: greatest(repeats.map(({ length }: Vote[]): number => length)),
  };
}

export type OfVote = (vote: Vote) => number;

export const valueOf: OfVote = ({ value }: Vote): number => value;
export const one: OfVote = (): number => 1;

/** The sum of `term` over the votes of each video, observer or content. */
export function sums({ list, counts }: Votes, group: Group, term: OfVote): number[] {
  const totals = Array<number>(counts[group]).fill(0);
  for (const vote of list) totals[vote[group]]! += term(vote);
  return totals;
}

/** NaN for a group with no votes, as are `deviations`. */
export function means(votes: Votes, group: Group, term: OfVote, weight: OfVote = one): number[] {
  const weights = sums(votes, group, weight);
  return sums(votes, group, (vote: Vote): number => term(vote) * weight(vote)).map(
    (sum: number, index: number): number => sum / weights[index]!,
  );
}

/** Of the population, or with `lost` as 1, of a sample. */
export function deviations(votes: Votes, group: Group, term: OfVote, lost: 0 | 1 = 0): number[] {
  const [middles, counts] = [means(votes, group, term), sums(votes, group, one)];
  return sums(votes, group, (vote: Vote): number => (term(vote) - middles[vote[group]]!) ** 2).map(
    (sum: number, index: number): number => (counts[index]! > lost ? Math.sqrt(sum / (counts[index]! - lost)) : NaN),
  );
}

/** The standard error of each video's mean of `term`. */
export function standardErrors(votes: Votes, term: OfVote, lost: 0 | 1): number[] {
  const counts = sums(votes, 'video', one);
  return deviations(votes, 'video', term, lost).map(
    (spread: number, video: number): number => spread / Math.sqrt(counts[video]!),
  );
}

/** Each observer's mean distance from the videos' `scores`. */
export const biases = (votes: Votes, scores: readonly number[], weight?: OfVote): number[] =>
  means(votes, 'observer', ({ value, video }: Vote): number => value - scores[video]!, weight);

/** A vote that `change` makes no number of is left out. */
export function changed(votes: Votes, change: OfVote): Votes {
  const list = votes.list.map((vote: Vote): Vote => ({ ...vote, value: change(vote) }));
  return { ...votes, list: list.filter(({ value }: Vote): boolean => Number.isFinite(value)) };
}
