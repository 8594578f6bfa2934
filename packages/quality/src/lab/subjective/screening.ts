import { contentName } from '../dataset/read-dataset.js';
import type { Dataset, Entry } from '../dataset/dataset-schema.js';
import { fault } from '../files/faults.js';
import { changed, deviations, means, type OfVote, sums, valueOf, type Vote, type Votes } from './votes.js';

/** Moves each content's votes so that its hidden reference, which viewers rated unawares, has the mean `ref_score`. */
export function differential(votes: Votes, { path, top, entries }: Dataset): Votes {
  const { ref_score: best } = top;
  if (best === undefined)
    throw fault(
      `"${path}"`,
      'a differential score needs a ref_score',
      "Add the scale's best vote, or give it with --set ref_score=5.",
    );
  const scores = means(votes, 'video', valueOf);
  const hidden = new Map<string, number[]>();
  const keyOf = ({ reference }: Entry): string => JSON.stringify([reference.content_id, reference.path]);
  entries.forEach((entry: Entry, video: number): void => {
    if (entry.distorted.path === entry.reference.path)
      hidden.set(keyOf(entry), [...(hidden.get(keyOf(entry)) ?? []), scores[video]!]);
  });
  const shifts = entries.map((entry: Entry): number => {
    const found = hidden.get(keyOf(entry)) ?? [];
    if (found.length === 1) return best - found[0]!;
    throw fault(
      `"${path}"`,
      `a differential score needs one distorted video with its reference's path, and ${contentName(entry)} has ${found.length}`,
    );
  });
  return changed(votes, ({ value, video }: Vote): number => value + shifts[video]!);
}

/** An observer whose votes are all the same has no scale, and is left out. */
export function standardised(votes: Votes): Votes {
  const [middles, spreads] = [means(votes, 'observer', valueOf), deviations(votes, 'observer', valueOf, 1)];
  return changed(votes, ({ value, observer }: Vote): number => (value - middles[observer]!) / spreads[observer]!);
}

/** ITU-R BT.500's test for observers who often stray far from the rest, and in both directions. */
export function rejectedObservers(votes: Votes): boolean[] {
  // Measured from a vote of their own, a video's equal votes have a deviation of exactly zero.
  const origins = new Map(votes.list.map(({ video, value }: Vote): [number, number] => [video, value]));
  const shifted: OfVote = ({ video, value }: Vote): number => value - origins.get(video)!;
  const [middles, spreads] = [means(votes, 'video', shifted), deviations(votes, 'video', shifted)];
  const distance: OfVote = (vote: Vote): number => shifted(vote) - middles[vote.video]!;
  const reaches = means(votes, 'video', (vote: Vote): number => distance(vote) ** 4).map(
    (moment: number, video: number): number => {
      const kurtosis = moment / spreads[video]! ** 4;
      return spreads[video]! * (kurtosis >= 2 && kurtosis <= 4 ? 2 : Math.sqrt(20));
    },
  );
  const strays = (sign: 1 | -1): number[] =>
    sums(votes, 'observer', (vote: Vote): number => Number(sign * distance(vote) >= reaches[vote.video]!));
  const below = strays(-1);
  const rejected = strays(1).map((above: number, observer: number): boolean => {
    const total = above + below[observer]!;
    return total / (votes.counts.video * votes.mostRepeats) > 0.05 && Math.abs(above - below[observer]!) / total < 0.3;
  });
  return rejected.every(Boolean) ? rejected.fill(false) : rejected;
}
