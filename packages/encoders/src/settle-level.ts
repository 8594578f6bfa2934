import type { StreamFormat } from '@wave-mezzanine/core';
import { avcEncoder } from './avc.js';
import { chooseEncoder, type Codec } from './choose-encoder.js';
import { hevcEncoder } from './hevc.js';

/**
 * Makes the level of a finished file cover its bit rate, and gives its number of frames. It leaves the file of a
 * third party's adapter alone, and gives nothing, as that adapter may have chosen its level on purpose.
 */
export async function settleLevel(
  path: string,
  format: StreamFormat,
  codec: Codec = 'auto',
): Promise<number | undefined> {
  if (![avcEncoder, hevcEncoder].includes(chooseEncoder(codec, format.colour))) return undefined;
  return (await import('./raise-level.js')).raiseLevel(path, format.pixelFormat);
}

/** Loads what `settleLevel` needs, for a caller that has to wait for something else anyway. */
export function loadLevelReader(): void {
  void import('./raise-level.js');
}
