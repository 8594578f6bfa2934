import { Fraction } from 'fraction.js';
import type { StreamFormat } from '../format/stream-format.js';
import type { Clip } from '../stream/clip.js';
import { rateFraction } from '../time/frame-rate.js';
import { framesIn, timeOfFrame } from '../time/frame-time.js';
import { assemble } from './assemble.js';

/** As for a source file, a picture that is due within this share of the shorter frame counts as due. */
const NEARLY_DUE = new Fraction(1, 4);

/** A clip at another rate. Each frame shows the picture that is on screen at its time, and the sound is the same. */
export function atRate(clip: Clip, { frameRate, frameCount }: Pick<StreamFormat, 'frameRate' | 'frameCount'>): Clip {
  const [from, to] = [rateFraction(clip.format.frameRate), rateFraction(frameRate)];
  const tolerance = NEARLY_DUE.div(from.gt(to) ? from : to);
  const pictureAt = (index: number): number =>
    framesIn(timeOfFrame(index, frameRate).add(tolerance), clip.format.frameRate);
  return assemble({ ...clip.format, frameRate, frameCount }, [
    { clip, first: 0, count: frameCount, pictureAt, sampleOffset: 0 },
  ]);
}
