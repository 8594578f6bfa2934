import type { Both, Picture, PictureSource } from '../pictures/picture-source.js';
import type { NumberLog } from './frame-numbers.js';
import type { PairStream } from './pair-streams.js';

interface Place {
  readonly picture: Picture | undefined;
  /** A picture whose code cannot be read is taken to follow the one before it. */
  readonly number: number;
  readonly wentBack: boolean;
}

/**
 * Pairs frames by number without looking ahead, which is right unless they are out of order. It ends early where they
 * prove to be.
 */
export async function* pairsInStep(sources: Both<PictureSource>, logs: Both<NumberLog>): PairStream {
  const next = async (side: 0 | 1, last?: Place): Promise<Place> => {
    const index = (last?.picture?.index ?? -1) + 1;
    const [picture, previous] = [await sources[side].take(index), last?.number ?? 0];
    const number = logs[side].byCode[index]?.number ?? previous + 1;
    return { picture, number, wentBack: number < previous };
  };
  let [reference, distorted] = await Promise.all([next(0), next(1)]);
  while (reference.picture && distorted.picture) {
    const lead = reference.number - distorted.number;
    if (lead === 0) yield { frame: reference.number, pictures: [reference.picture, distorted.picture] };
    else if (reference.wentBack || distorted.wentBack) return;
    [reference, distorted] = await Promise.all([
      lead <= 0 ? next(0, reference) : reference,
      lead >= 0 ? next(1, distorted) : distorted,
    ]);
  }
}
