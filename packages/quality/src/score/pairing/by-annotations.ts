import type { JobControls } from '@wave-mezzanine/core';
import type { ScoredVideo } from '../pictures/open-video.js';
import type { Both, Comparison, PictureSource } from '../pictures/picture-source.js';
import type { Pairing } from '../quality-report.js';
import { type FrameIdentities, scanFrameNumbers } from './frame-numbers.js';
import { PATIENCE } from './may-be-annotated.js';
import { annotatedRate, type PicturePair, planPairs, planPairsByTime } from './pair-plan.js';
import { type Choice, listedPairs, type PairStream } from './pair-streams.js';
import { pairsInStep } from './pairs-in-step.js';
import { differingRates, ratesText } from './rates.js';
import { readAlong } from './read-along.js';

/** The pairs of a batch share their opened videos. */
const knownNumbers = new WeakMap<ScoredVideo, Promise<FrameIdentities | undefined>>();

function numbersOf(video: ScoredVideo, patience: number, controls: JobControls): Promise<FrameIdentities | undefined> {
  if (!knownNumbers.has(video)) knownNumbers.set(video, scanFrameNumbers(video, patience, controls));
  return knownNumbers.get(video)!;
}

function planned(comparison: Comparison, reference: FrameIdentities, distorted: FrameIdentities): Choice | undefined {
  const choice = (by: Pairing['by'], pairs: readonly PicturePair[], notes: string[]): Choice => ({
    by,
    pairs: (sources: Both<PictureSource>): PairStream => listedPairs(sources, pairs),
    notes,
    plan: { pairs, reference },
  });
  const [byNumber, rates] = [planPairs(reference, distorted), differingRates(comparison)];
  if (byNumber.length > 0) {
    // A few lost frames change a file's mean rate too, and are reported as what they are.
    const wasConverted = rates && Math.min(...rates) / Math.max(...rates) < 0.9;
    const note = wasConverted ? [`${ratesText(rates)} Each frame's number gives its time, and so its partner.`] : [];
    return choice('frame-number', byNumber, note);
  }
  const byTime = planPairsByTime(reference, distorted);
  if (byTime.length === 0) return undefined;
  return choice('time', byTime, [
    `${ratesText([annotatedRate(reference), annotatedRate(distorted)])} Frames are paired by the times that their numbers give. The annotations themselves differ, which lowers the scores.`,
  ]);
}

/** Pairs pictures while their numbers are still being read. Once they all are, they are known for another attempt. */
async function guessed(comparison: Comparison, sources: Both<PictureSource>): Promise<Choice | undefined> {
  const { sides, target } = comparison;
  const first = await readAlong(sides[0], target, sources[0]);
  const second = first && (await readAlong(sides[1], target, sources[1]));
  if (!first || first.rate !== second?.rate) return undefined;
  await sources[0].watch(first.read);
  await sources[1].watch(second.read);
  return {
    by: 'frame-number',
    pairs: (): PairStream => pairsInStep(sources, [first.log, second.log]),
    notes: [],
    hindsight(): Choice | undefined {
      const numbers = [first.log.identities()!, second.log.identities()!] as const;
      for (const side of [0, 1] as const) knownNumbers.set(sides[side].video, Promise.resolve(numbers[side]));
      return planned(comparison, ...numbers);
    },
  };
}

/** Gives nothing where the reference has no annotations, and a note where only the distorted file lacks them. */
export async function byAnnotations(
  comparison: Comparison,
  sources: Both<PictureSource>,
  controls: JobControls,
): Promise<Choice | string | undefined> {
  const [{ video }, { video: encode }] = comparison.sides;
  const guess = knownNumbers.has(video) && knownNumbers.has(encode) ? undefined : await guessed(comparison, sources);
  if (guess) return guess;
  const reference = await numbersOf(video, PATIENCE.reference, controls);
  if (!reference) return undefined;
  return (
    planned(comparison, reference, (await numbersOf(encode, PATIENCE.distorted, controls)) ?? []) ??
    "None of the reference's frame numbers could be read in the distorted file."
  );
}
