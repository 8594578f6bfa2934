import { parseResolution, type ResolutionInput } from '@wave-mezzanine/core';
import { parseRawFormat, type RawOptions } from '../../score/pictures/open-video.js';
import type { Asset } from './assets.js';

/** How to read and compare videos that no dataset describes. */
export interface PairOptions extends RawOptions {
  /** Both videos are scaled to this size, and compared there. Default: the reference's. */
  readonly scoringSize?: ResolutionInput | undefined;
}

export function givenPair(reference: string, distorted: string, options: PairOptions): Asset {
  const raw = parseRawFormat(options);
  return {
    place: `Scoring "${distorted}"`,
    sides: [
      { path: reference, raw },
      { path: distorted, raw },
    ],
    size: options.scoringSize === undefined ? undefined : parseResolution(options.scoringSize),
  };
}
