import { MezzanineError } from '../errors.js';
import { describeFormat } from '../format/describe-format.js';
import { checkFrameCount } from '../format/frame-count.js';
import { type Clip, isClip, notAClip } from '../stream/clip.js';
import { sampleOfFrame } from '../time/frame-time.js';
import { assemble, type Part } from './assemble.js';

/**
 * Joins clips of one format into one clip, which is numbered and timed straight through. Each part is opened only
 * when its turn comes.
 *
 * @example
 * await annotate(splice(film, advert, film), 'out.mp4');
 */
export function splice(...clips: readonly Clip[]): Clip {
  if (!clips[0] || !clips.every(isClip)) throw notAClip('splice');
  const { format } = clips[0];
  let frames = 0;
  const parts = clips.map((clip: Clip, place: number): Part => {
    const [wanted, found] = [describeFormat(format), describeFormat(clip.format)];
    if (found !== wanted) {
      throw new MezzanineError('INVALID_STREAM', `splice: part ${place + 1} is ${found}, but part 1 is ${wanted}.`, {
        remedy: 'Open every part with the same options, or make them agree with resize and retime.',
      });
    }
    const first = frames;
    frames += clip.format.frameCount;
    const sampleOffset = -sampleOfFrame(first, format.frameRate, format.sampleRate);
    return { clip, first, count: frames - first, pictureAt: (index: number): number => index - first, sampleOffset };
  });
  return assemble({ ...format, frameCount: checkFrameCount(frames, format.frameRate, 'The splice') }, parts);
}
