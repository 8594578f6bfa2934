import { basename } from 'node:path';
import { describeValue, MezzanineError } from '@wave-mezzanine/core';
import type { ProbedStream } from '@wave-mezzanine/media';
import type { StereoMode } from './stereo.js';

type SideData = Readonly<Record<string, unknown>>;

/** By ffprobe's words for Google's metadata and Matroska's. */
const STATED: Readonly<Record<string, StereoMode>> = {
  '2D': 'mono',
  'top and bottom': 'top-bottom',
  'side by side': 'side-by-side',
};
const NAMED: Readonly<Record<string, StereoMode>> = { TB: 'top-bottom', UD: 'top-bottom', LR: 'side-by-side' };

const sideData = (video: ProbedStream | undefined, type: string): SideData | undefined =>
  video?.side_data_list.find((entry: SideData): boolean => entry['side_data_type'] === type);

function unusable(path: string, how: string): MezzanineError {
  return new MezzanineError('SOURCE_UNSUPPORTED', `"${path}" is stereo in a form that OMAF does not have: ${how}.`, {
    remedy: 'Put both eyes in one picture, with the left one on top or on the left. If they are so, give --stereo.',
  });
}

/** What the user says, or else the file's metadata, or else its name. Refuses a picture that is not a whole sphere. */
export function findStereo(path: string, video: ProbedStream | undefined, given: StereoMode | undefined): StereoMode {
  const projection = sideData(video, 'Spherical Mapping')?.['projection'] ?? 'equirectangular';
  if (projection !== 'equirectangular') {
    throw new MezzanineError('SOURCE_UNSUPPORTED', `The projection of "${path}" is ${describeValue(projection)}.`, {
      remedy: "Convert it to a whole equirectangular picture first, for example with FFmpeg's v360 filter.",
    });
  }
  if (given) return given;
  const stated = sideData(video, 'Stereo 3D');
  if (stated && stated['type'] !== 'unspecified') {
    const [type, isInverted] = [String(stated['type']), Boolean(stated['inverted'])];
    if (!STATED[type] || isInverted) throw unusable(path, `${type}${isInverted ? ', right eye first' : ''}`);
    return STATED[type];
  }
  const named = /_(TB|UD|LR|BT|RL|2LR|2RL)[._]/.exec(basename(path))?.[1];
  if (named === undefined) return 'mono';
  if (NAMED[named]) return NAMED[named];
  throw unusable(path, `_${named} in its name means ${named.length > 2 ? 'two tracks' : 'right eye first'}`);
}
