import { type JobControls, mean, MezzanineError, rounded } from '@wave-mezzanine/core';
import type { ScoredVideo } from '../pictures/open-video.js';
import { sameSize } from '../pictures/picture-format.js';
import { type Both, type Comparison, type PictureSource, withSources } from '../pictures/picture-source.js';
import type { Pairing } from '../quality-report.js';
import { type FrameIdentities, readFrameNumbers } from './frame-numbers.js';
import { mayBeAnnotated } from './may-be-annotated.js';
import { annotatedRate, type PicturePair, planPairs, planPairsByTime } from './pair-plan.js';
import { isClearlyLess, listedPairs, mismatch, pairsByTime, type PairStream } from './pair-streams.js';

export type PairBy = Pairing['by'] | 'auto';

export interface Choice {
  readonly by: Pairing['by'];
  readonly pairs: (sources: Both<PictureSource>) => PairStream;
  readonly notes: readonly string[];
  /** Present where the annotations decide the pairs. */
  readonly plan?: { readonly length: number; readonly reference: FrameIdentities };
}

/** How many pictures are searched for an annotation. A starved encode can take seconds to become readable. */
const PATIENCE = { reference: 5, distorted: 120 };
const TRIAL_PAIRS = 30;

/** The pairs of a batch share their opened references. */
const referenceNumbers = new WeakMap<ScoredVideo, Promise<FrameIdentities | undefined>>();

const ratesText = (rates: Both<number>): string =>
  `The frame rates differ: the reference has ${rounded(rates[0], 3)} fps and the distorted file ${rounded(rates[1], 3)}.`;

function ratesOf({ sides: [first, second] }: Comparison): Both<number> | undefined {
  const [a, b] = [first.video.source, second.video.source];
  return a && b && [a.picture.rate, b.picture.rate];
}

/** Rates that part by less than half a frame over the whole video differ only in how a container rounds. */
function differingRates(comparison: Comparison): Both<number> | undefined {
  const rates = ratesOf(comparison);
  const drift = rates && (1 - Math.min(...rates) / Math.max(...rates)) * comparison.sides[0].video.pictureEstimate;
  return drift && drift >= 0.5 ? rates : undefined;
}

async function isWorthScanning({ sides: [{ video }], target }: Comparison, source: PictureSource): Promise<boolean> {
  if (!sameSize(video.size, target.size)) return true;
  for (let index = 0; index < PATIENCE.reference; index++) {
    const picture = await source.peek(index);
    if (!picture) break;
    if (mayBeAnnotated(picture.bytes, target)) return true;
  }
  return false;
}

/** Gives nothing where the reference has no annotations, and a note where only the distorted file lacks them. */
async function byAnnotations(comparison: Comparison, controls: JobControls): Promise<Choice | string | undefined> {
  const [{ video }, { video: encode }] = comparison.sides;
  if (!referenceNumbers.has(video)) referenceNumbers.set(video, readFrameNumbers(video, PATIENCE.reference, controls));
  const reference = await referenceNumbers.get(video);
  if (!reference) return undefined;
  const distorted = (await readFrameNumbers(encode, PATIENCE.distorted, controls)) ?? [];
  const choice = (by: Pairing['by'], plan: readonly PicturePair[], notes: string[]): Choice => ({
    by,
    pairs: (sources: Both<PictureSource>): PairStream => listedPairs(sources, plan),
    notes,
    plan: { length: plan.length, reference },
  });
  const [byNumber, rates] = [planPairs(reference, distorted), differingRates(comparison)];
  if (byNumber.length > 0) {
    // A few lost frames change a file's mean rate too, and are reported as what they are.
    const wasConverted = rates && Math.min(...rates) / Math.max(...rates) < 0.9;
    const note = wasConverted ? [`${ratesText(rates)} Each frame's number gives its time, and so its partner.`] : [];
    return choice('frame-number', byNumber, note);
  }
  const byTime = planPairsByTime(reference, distorted);
  if (byTime.length === 0) return "None of the reference's frame numbers could be read in the distorted file.";
  return choice('time', byTime, [
    `${ratesText([annotatedRate(reference), annotatedRate(distorted)])} Frames are paired by the times that their numbers give. The annotations themselves differ, which lowers the scores.`,
  ]);
}

const inOrder = (...notes: string[]): Choice => ({ by: 'order', pairs: listedPairs, notes });

const byTimestamps = ({ target }: Comparison, rates: Both<number>, ...notes: string[]): Choice => ({
  by: 'time',
  pairs: (sources: Both<PictureSource>): PairStream => pairsByTime(sources, rates, target),
  notes,
});

function trialMismatch(comparison: Comparison, { pairs }: Choice, signal: AbortSignal | undefined): Promise<number> {
  return withSources(comparison, signal, async (sources: Both<PictureSource>): Promise<number> => {
    const found: number[] = [];
    for await (const { pictures } of pairs(sources)) {
      if (found.push(mismatch(pictures, comparison.target)) === TRIAL_PAIRS) break;
    }
    return mean(found);
  });
}

/** An encoder that is told the wrong rate keeps every picture and only restamps it, so the pictures have a say. */
async function acrossRates(comparison: Comparison, rates: Both<number>, signal?: AbortSignal): Promise<Choice> {
  const time = byTimestamps(comparison, rates, `${ratesText(rates)} Frames are paired by time.`);
  const order = inOrder(`${ratesText(rates)} They seem to hold the same pictures, so frames are paired in order.`);
  const [first, second] = comparison.sides;
  const [likely, other] = first.video.pictureEstimate === second.video.pictureEstimate ? [order, time] : [time, order];
  const usual = await trialMismatch(comparison, likely, signal);
  return usual > 0 && isClearlyLess(await trialMismatch(comparison, other, signal), usual) ? other : likely;
}

/** May look at the first pictures of `reference`, and leaves them to be taken. */
export async function choosePairing(
  comparison: Comparison,
  pairBy: PairBy,
  reference: PictureSource,
  controls: JobControls,
): Promise<Choice> {
  const cannot = (reason: string): MezzanineError =>
    new MezzanineError(
      'SOURCE_UNSUPPORTED',
      `"${comparison.sides[1].video.path}" cannot be paired by ${pairBy}: ${reason}.`,
    );
  if (pairBy === 'order') return inOrder();
  if (pairBy === 'time') {
    const rates = ratesOf(comparison);
    if (!rates) throw cannot('raw YUV has no timestamps');
    return byTimestamps(comparison, rates);
  }
  const scan = pairBy === 'frame-number' || (await isWorthScanning(comparison, reference));
  const annotated = scan ? await byAnnotations(comparison, controls) : undefined;
  if (typeof annotated === 'object') return annotated;
  if (pairBy === 'frame-number') throw cannot('it and its reference have no readable frame number in common');
  const rates = differingRates(comparison);
  const choice = rates ? await acrossRates(comparison, rates, controls.signal) : inOrder();
  return { ...choice, notes: [...(annotated ? [annotated] : []), ...choice.notes] };
}
