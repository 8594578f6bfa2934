import {
  type ColourSpace,
  HLG,
  isHdrOrWideGamut,
  MezzanineError,
  parseColourSpace,
  PQ,
  rateText,
  rounded,
  type Size,
  sizeText,
  toMezzanineError,
} from '@wave-mezzanine/core';
import {
  damagedSource,
  encoderPixelFormats,
  ratioValue,
  requireFeatures,
  type SourceInfo,
} from '@wave-mezzanine/media';
import { ENCODERS } from '../encode/video-arguments.js';
import { type Content, VIDEO_PROFILES } from '../profiles.js';
import type { StatedFacts } from './inputs.js';
import type { PlannedTrack, VideoSettings } from './plan-types.js';

/** Sizes such as 852x480 are only near their ratio. */
const SHAPE_TOLERANCE = 0.02;
/** A fifth of the step from 29.97 to 30. */
const RATE_TOLERANCE = 2e-4;

function contentOf(colour: ColourSpace): Content {
  if (colour.transfer === PQ || colour.transfer === HLG) return colour.transfer === PQ ? 'PQ' : 'HLG';
  return isHdrOrWideGamut(colour) ? 'BT.2020 SDR' : 'BT.709 SDR';
}

/** The row's size, or that squeezed where it gives the displayed size beside a pixel shape. */
export function codedSize(
  { row }: PlannedTrack,
  { size, pixelShape }: VideoSettings,
  { path, picture }: SourceInfo,
): Size {
  const stretch = pixelShape.width / pixelShape.height;
  const fits = ({ width, height }: Size): boolean =>
    Math.abs((width * stretch) / height / picture.displayAspect - 1) < SHAPE_TOLERANCE;
  const found = [size, { ...size, width: 2 * Math.round(size.width / stretch / 2) }].find(fits);
  if (found && found.width <= size.width) return found;
  const shapes = `${sizeText(size)} with pixels of ${pixelShape.width}:${pixelShape.height} has not the shape of "${path}"`;
  throw row.fault('sar', `${shapes}, which is ${rounded(picture.displayAspect, 3)}:1`, 'Change "sar" or "resolution".');
}

export function checkMezzanine(
  { row }: PlannedTrack,
  settings: VideoSettings,
  { path, video, picture, timeline }: SourceInfo,
): void {
  const { brand, frameRate, mezzanineSize } = settings;
  if (timeline.truncated) throw damagedSource(path, timeline.length.valueOf());
  const [size, rate] = [`${video.width}x${video.height}`, ratioValue(video.r_frame_rate) ?? picture.rate];
  if (size !== sizeText(mezzanineSize)) throw row.fault('mezzanine radius', `"${path}" is ${size}`);
  if (Math.abs((rate * frameRate.denominator) / frameRate.numerator - 1) > RATE_TOLERANCE)
    throw row.fault('framerate', `"${path}" has ${rounded(rate, 3)} fps, and not ${rateText(frameRate)}`);
  const [wanted, found] = [VIDEO_PROFILES[brand].content, contentOf(picture.colour)];
  if (wanted !== found) throw row.fault('wave_profile', `${brand} is for ${wanted}, and "${path}" is ${found}`);
}

export async function requireEncoder({ brand }: VideoSettings): Promise<void> {
  const { encoder, pixelFormat } = ENCODERS[VIDEO_PROFILES[brand].codec];
  await requireFeatures('encoders', [encoder]);
  if ((await encoderPixelFormats(encoder))?.includes(pixelFormat) === false)
    throw new MezzanineError(
      'FFMPEG_LACKS_FEATURE',
      `This FFmpeg's ${encoder} does not take ${pixelFormat}, which ${brand} needs.`,
    );
}

export function withStatedLight(colour: ColourSpace, stated: StatedFacts | undefined, path: string): ColourSpace {
  try {
    const { mastering_display, max_cll_fall } = stated?.properties ?? {};
    return parseColourSpace({
      ...colour,
      masteringDisplay: mastering_display || colour.masteringDisplay,
      maxCll: max_cll_fall || colour.maxCll,
    });
  } catch (error) {
    throw toMezzanineError(error, 'INVALID_OPTION', `The JSON of "${path}"`);
  }
}
