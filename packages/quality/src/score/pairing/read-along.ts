import { lumaReader } from '@wave-mezzanine/verify';
import type { Target } from '../pictures/conversion.js';
import { depthOf, lumaBytes } from '../pictures/picture-format.js';
import type { Side } from '../pictures/picture-reader.js';
import type { Picture, PictureSource } from '../pictures/picture-source.js';
import { NumberLog } from './frame-numbers.js';
import { mayBeAnnotated } from './may-be-annotated.js';

export interface ReadAlong {
  readonly log: NumberLog;
  /** The one in the first picture's code. */
  readonly rate: number;
  /** Logs a picture. They must come in order. */
  readonly read: (picture: Picture) => Promise<void>;
}

/**
 * Reads the annotations of the pictures that are decoded for scoring, which spares decoding them twice. Gives nothing
 * unless they keep all of their detail, and the first is a mezzanine's with a readable code.
 */
export async function readAlong(
  { video, reshape }: Side,
  target: Target,
  source: PictureSource,
): Promise<ReadAlong | undefined> {
  const { width, height } = target.size;
  if (reshape || width < video.size.width || height < video.size.height) return undefined;
  const first = await source.peek(0);
  if (!first || !(await mayBeAnnotated(first.bytes, target, video))) return undefined;
  const luma = depthOf(target.pixelFormat) === 8 ? source.bytes : new Uint8Array(width * height);
  const [reader, log] = [lumaReader(luma, target.size, video), new NumberLog()];
  const read = async ({ index, bytes }: Picture): Promise<void> => {
    if (index < log.length) return;
    if (bytes !== luma) luma.set(lumaBytes(bytes, target, luma));
    log.add(await reader.read());
  };
  await read(first);
  const [code] = log.byCode;
  return code && reader.placement === 'full' ? { log, rate: code.rate, read } : undefined;
}
