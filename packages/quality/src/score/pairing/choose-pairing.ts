import { type JobControls, mean, MezzanineError } from '@wave-mezzanine/core';
import { sameSize } from '../pictures/picture-format.js';
import { type Both, type Comparison, type PictureSource, withSources } from '../pictures/picture-source.js';
import type { Pairing } from '../quality-report.js';
import { mayBeAnnotated, PATIENCE } from './may-be-annotated.js';
import { type Choice, isClearlyLess, listedPairs, mismatch, pairsByTime, type PairStream } from './pair-streams.js';
import { differingRates, ratesOf, ratesText } from './rates.js';

export type PairBy = Pairing['by'] | 'auto';

const TRIAL_PAIRS = 30;

async function isWorthScanning({ sides: [{ video }], target }: Comparison, source: PictureSource): Promise<boolean> {
  if (!sameSize(video.size, target.size)) return true;
  for (let index = 0; index < PATIENCE.reference; index++) {
    const picture = await source.peek(index);
    if (!picture) break;
    if (await mayBeAnnotated(picture.bytes, target, video)) return true;
  }
  return false;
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

/** May look at the first pictures of `sources`, and leaves them to be taken. */
export async function choosePairing(
  comparison: Comparison,
  pairBy: PairBy,
  sources: Both<PictureSource>,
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
  const scan = pairBy === 'frame-number' || (await isWorthScanning(comparison, sources[0]));
  const annotated = scan
    ? await (await import('./by-annotations.js')).byAnnotations(comparison, sources, controls)
    : undefined;
  if (typeof annotated === 'object') return annotated;
  if (pairBy === 'frame-number') throw cannot('it and its reference have no readable frame number in common');
  const rates = differingRates(comparison);
  const choice = rates ? await acrossRates(comparison, rates, controls.signal) : inOrder();
  return { ...choice, notes: [...(annotated ? [annotated] : []), ...choice.notes] };
}
