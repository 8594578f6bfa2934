import { counted, type JobControls, MezzanineError, numbersIn, rounded, spansText } from '@wave-mezzanine/core';
import type { Feed, SendPair } from '../measure/measuring.js';
import { depthOf } from '../pictures/picture-format.js';
import type { Side } from '../pictures/picture-reader.js';
import { type Both, type Comparison, type PictureSource, withSources } from '../pictures/picture-source.js';
import type { FrameQuality, Pairing } from '../quality-report.js';
import { choosePairing, type PairBy } from './choose-pairing.js';
import type { PicturePair } from './pair-plan.js';
import type { Choice } from './pair-streams.js';

export type TimedPair = PicturePair & Pick<FrameQuality, 'time'>;

export interface SentPairs {
  readonly pairs: readonly TimedPair[];
  readonly pairing: Pairing;
  readonly notes: readonly string[];
}

function unscoredFrames({ plan }: Choice, pairs: readonly PicturePair[], referenceFrames: number): number[] {
  const scored = new Set(pairs.map(({ referenceIndex }: PicturePair): number => referenceIndex));
  return numbersIn({ first: 0, last: referenceFrames - 1 }).flatMap((index: number): number[] => {
    const number = plan ? plan.reference[index]?.number : index + 1;
    return number === undefined || scored.has(index) ? [] : [number];
  });
}

function leftOutNotes({ by, referenceFrames, distortedFrames, unscored }: Pairing, scored: number): string[] {
  if (by === 'order') {
    const lengths = `the reference has ${counted(referenceFrames, 'frame')} and the distorted file ${distortedFrames}`;
    return referenceFrames === distortedFrames
      ? []
      : [`The lengths differ: ${lengths}. Only the first ${scored} are scored.`];
  }
  const [missing, spare] = [unscored.length, distortedFrames - scored];
  const which = by === 'time' ? `${missing} of ${referenceFrames}` : spansText(unscored);
  return [
    ...(missing > 0 ? [`Frames of the reference with no partner, and no score: ${which}.`] : []),
    ...(spare > 0 ? [`Pictures of the distorted file that are repeats or have no partner: ${spare}.`] : []),
  ];
}

function depthNotes({ sides, target }: Comparison): string[] {
  return sides.flatMap(({ video }: Side, index: number): string[] => {
    const [own, compared] = [depthOf(video.pixelFormat), depthOf(target.pixelFormat)];
    const role = index === 0 ? 'reference' : 'distorted file';
    return own > compared
      ? [`The ${role} was reduced from ${own} bits to ${compared}, at which the two are compared.`]
      : [];
  });
}

/** The pairs that were sent are not those that the frames' numbers call for. */
class WrongGuess extends Error {}

function confirmed(choice: Choice, sent: readonly PicturePair[]): Choice {
  if (!choice.hindsight) return choice;
  const right = choice.hindsight();
  const keys = ['frame', 'referenceIndex', 'distortedIndex'] as const;
  const wasSent = (pair: PicturePair, index: number): boolean =>
    keys.every((key: keyof PicturePair): boolean => pair[key] === sent[index]![key]);
  if (right?.plan?.pairs.length === sent.length && right.plan.pairs.every(wasSent)) return right;
  throw new WrongGuess();
}

function sendPairs(comparison: Comparison, pairBy: PairBy, send: SendPair, controls: JobControls): Promise<SentPairs> {
  const [{ video: first }, { video: second }] = comparison.sides;
  return withSources(comparison, controls.signal, async (sources: Both<PictureSource>): Promise<SentPairs> => {
    const chosen = await choosePairing(comparison, pairBy, sources, controls);
    const total = chosen.plan?.pairs.length ?? Math.min(first.pictureEstimate, second.pictureEstimate);
    const pairs: TimedPair[] = [];
    let moves = 0;
    for await (const { frame, pictures, moved } of chosen.pairs(sources)) {
      const [reference, distorted] = pictures;
      await send(reference.bytes, distorted.bytes);
      pairs.push({
        frame,
        referenceIndex: reference.index,
        distortedIndex: distorted.index,
        time: rounded(distorted.time, 6),
      });
      if (moved) moves++;
      controls.onProgress?.({ frames: pairs.length, totalFrames: Math.max(total, pairs.length) });
    }
    const [referenceFrames, distortedFrames] = await Promise.all([sources[0].finish(), sources[1].finish()]);
    const choice = confirmed(chosen, pairs);
    if (pairs.length === 0) {
      throw new MezzanineError('SOURCE_UNSUPPORTED', `"${second.path}" and "${first.path}" have no frames to compare.`);
    }
    const unscored = unscoredFrames(choice, pairs, referenceFrames);
    const pairing = { by: choice.by, referenceFrames, distortedFrames, unscored };
    const notes = [
      ...depthNotes(comparison),
      ...choice.notes,
      ...(moves > 0
        ? [`Pairs made with a neighbour of the nearest picture in time, as it matches far better: ${moves}.`]
        : []),
      ...leftOutNotes(pairing, pairs.length),
    ];
    return { pairs, pairing, notes };
  });
}

/** Pairs the pictures of two videos, and feeds them to `measure`. It may be called a second time, and must then start afresh. */
export async function measurePairs<Result>(
  comparison: Comparison,
  pairBy: PairBy,
  controls: JobControls,
  measure: (feed: Feed) => Promise<Result>,
): Promise<[Result, SentPairs]> {
  let sent!: SentPairs;
  const feed = async (send: SendPair): Promise<void> => {
    sent = await sendPairs(comparison, pairBy, send, controls);
  };
  const result = await measure(feed).catch((error: unknown): Promise<Result> => {
    if (error instanceof WrongGuess) return measure(feed);
    throw error;
  });
  return [result, sent];
}
