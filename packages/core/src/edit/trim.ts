import { z } from 'zod';
import { parseOptions } from '../options.js';
import { checkRange, type Clip, isClip, notAClip } from '../stream/clip.js';
import { sampleOfFrame } from '../time/frame-time.js';
import { assemble } from './assemble.js';

/** Which frames of a clip to keep. */
export interface TrimOptions {
  /** The index of the first. Default: 0. */
  readonly first?: number | undefined;
  /** How many. Default: all from there to the end. */
  readonly count?: number | undefined;
}

const schema = z.strictObject({ first: z.number().default(0), count: z.number().optional() });

/**
 * A part of a clip as a clip of its own, numbered and timed from its start. An excerpt keeps the clip's numbers.
 *
 * @example
 * splice(trim(film, { count: 300 }), advert, trim(film, { first: 300 }));
 */
export function trim(clip: Clip, options: TrimOptions): Clip {
  if (!isClip(clip)) throw notAClip('trim');
  const { format } = clip;
  const { first, count = format.frameCount - first } = parseOptions('trim', schema, options);
  checkRange('trim', { first, count }, format);
  const sampleOffset = sampleOfFrame(first, format.frameRate, format.sampleRate);
  return assemble({ ...format, frameCount: count }, [
    { clip, first: 0, count, pictureAt: (index: number): number => first + index, sampleOffset },
  ]);
}
