import { bothOf } from './in-parallel.js';
import { parseRawFormat, type RawOptions, type VideoOpener } from './pictures/open-video.js';
import type { Comparison } from './pictures/picture-source.js';
import { METRICS } from './pooling.js';
import type { Settings } from './quality-options.js';

export interface NamedPair extends RawOptions {
  readonly reference: string;
  readonly distorted: string;
}

const [, PSNR] = METRICS;

/** Where both files are faulty, the error is the reference's. */
export async function openPair(
  pair: NamedPair,
  { scoringSize, metrics, model }: Settings,
  open: VideoOpener,
  signal: AbortSignal | undefined,
): Promise<Comparison> {
  const raw = parseRawFormat(pair);
  const [first, second] = await bothOf(
    open(pair.reference, 'reference', raw, signal),
    open(pair.distorted, 'distorted file', raw, signal),
  );
  const { size: ownSize, pixelFormat, range } = first;
  // Chroma goes into PSNR, and may go into a model of the user's.
  const target = { size: scoringSize ?? ownSize, pixelFormat, range, lumaOnly: !metrics.includes(PSNR) && !model.file };
  return { sides: [{ video: first }, { video: second }], target };
}
