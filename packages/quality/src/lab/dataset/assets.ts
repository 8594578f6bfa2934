import { describeValue, type Size, sizeText, type Span, toMezzanineError } from '@wave-mezzanine/core';
import { RAW_NAME } from '../../score/pictures/open-video.js';
import {
  parsePixelFormat,
  type PictureFormat,
  sameSize,
  type ScoredPixelFormat,
} from '../../score/pictures/picture-format.js';
import type { Side } from '../../score/pictures/picture-reader.js';
import type { Both } from '../../score/pictures/picture-source.js';
import { fault } from '../files/faults.js';
import type { Dataset, Entry, TopSettings, VideoSettings } from './dataset-schema.js';
import { parseGeometry } from './geometry.js';

/** A file, and all that decides which pictures come of it. It is plain data, as the cache's key is made of it. */
export interface AssetSide extends Pick<Side, 'resampling'> {
  readonly path: string;
  readonly raw?: PictureFormat | undefined;
  readonly crop?: string | undefined;
  readonly pad?: string | undefined;
  readonly frames?: Span | undefined;
  /** The rate that it is brought to, and the one that it has if it is raw. */
  readonly rate?: { readonly to: number; readonly ofRaw: number | undefined } | undefined;
}

/** A pair to measure. */
export interface Asset {
  readonly place: string;
  readonly sides: Both<AssetSide>;
  /** These are the reference's where absent. */
  readonly size?: Size | undefined;
  readonly pixelFormat?: ScoredPixelFormat | undefined;
}

const CONTAINER = 'notyuv';

function both(
  place: string,
  names: string,
  a: number | undefined,
  b: number | undefined,
): [number, number] | undefined {
  if ((a === undefined) !== (b === undefined)) throw fault(place, `it needs both ${names}, or neither`);
  return a === undefined ? undefined : [a, b!];
}

function sizeOf(place: string, names: string, width: number | undefined, height: number | undefined): Size | undefined {
  return both(place, names, width, height) && { width: width!, height: height! };
}

function formatOf(place: string, name: string): ScoredPixelFormat {
  try {
    return parsePixelFormat(name);
  } catch (error) {
    throw toMezzanineError(error, 'INVALID_OPTION', place);
  }
}

function parseRate(command: string, place: string): number {
  const [, numerator, denominator = 1] = /^\s*(?:fps=)?(\d+(?:\.\d+)?)(?:\/(\d+))?\s*$/.exec(command) ?? [];
  const rate = Number(numerator) / Number(denominator);
  if (!(rate > 0 && rate <= 1000))
    throw fault(place, `the fps_cmd ${describeValue(command)} is not a rate up to 1000, such as 30 or 30000/1001`);
  return rate;
}

function framesOf(
  place: string,
  own: [number, number] | undefined,
  setting: (name: Timing) => number | undefined,
): Span | undefined {
  const [fps, duration] = [setting('fps'), setting('duration_sec')];
  const range =
    own ??
    both(place, 'start_frame and end_frame', setting('start_frame'), setting('end_frame')) ??
    (fps && duration ? [0, Math.round(duration * fps) - 1] : undefined);
  if (range && range[1] < range[0])
    throw fault(place, `its frames end at ${range[1]}, before they start at ${range[0]}`);
  return range && { first: range[0], last: range[1] };
}

type Timing = 'fps' | 'duration_sec' | 'start_frame' | 'end_frame';

/** Settles what the top level, the reference and the distorted video each say, as Netflix's reader does. */
function assetOf(top: TopSettings, { place, reference, distorted }: Entry): Asset {
  if (reference.path === '') throw fault(place, 'it names no reference');
  const setting = <Name extends keyof VideoSettings>(
    name: Name,
    video: VideoSettings = distorted,
  ): VideoSettings[Name] => top[name] ?? video[name];
  const declared = ({ width, height }: VideoSettings): Size | undefined =>
    sizeOf(place, 'width and height', width, height);
  const size = sizeOf(place, 'quality_width and quality_height', setting('quality_width'), setting('quality_height'));
  const side = (
    video: Entry['reference' | 'distorted'],
    partner: VideoSettings,
    format: string = CONTAINER,
    range?: [number, number],
  ): AssetSide => {
    const { path } = video;
    const rawSize = declared(video) ?? declared(top) ?? declared(partner);
    const pixelFormat = format.trim().toLowerCase() === CONTAINER ? undefined : formatOf(place, format);
    if (pixelFormat ? !rawSize : RAW_NAME.test(path)) {
      throw fault(
        place,
        `the raw file "${path}" needs a yuv_fmt, a width and a height`,
        'Add them to the dataset, or give them with --set.',
      );
    }
    const [crop, pad, rate] = [setting('crop_cmd', video), setting('pad_cmd', video), setting('fps_cmd', video)];
    if (crop !== undefined) parseGeometry('crop', crop, place);
    if (pad !== undefined) parseGeometry('pad', pad, place);
    return {
      ...{ path, crop, pad, raw: pixelFormat && { size: rawSize!, pixelFormat } },
      resampling: video.resampling_type ?? top.resampling_type ?? distorted.resampling_type,
      frames: framesOf(place, range, setting),
      rate: rate === undefined ? undefined : { to: parseRate(rate, place), ofRaw: setting('fps') },
    };
  };
  const format = setting('yuv_fmt', reference);
  const sides = [
    side(
      reference,
      distorted,
      format,
      both(place, 'ref_start_frame and ref_end_frame', reference.ref_start_frame, reference.ref_end_frame),
    ),
    side(
      distorted,
      reference,
      distorted.yuv_fmt ?? format,
      both(place, 'dis_start_frame and dis_end_frame', distorted.dis_start_frame, distorted.dis_end_frame),
    ),
  ] as const;
  const [first, second] = [sides[0].raw, sides[1].raw];
  if (!size && first && second && !sameSize(first.size, second.size)) {
    const sizes = `its size, ${sizeText(second.size)}, is not its reference's, ${sizeText(first.size)}`;
    throw fault(place, sizes, 'Give quality_width and quality_height, to which both are scaled.');
  }
  const workFormat = setting('workfile_yuv_type');
  return { place, sides, size, pixelFormat: workFormat === undefined ? undefined : formatOf(place, workFormat) };
}

export const assetsOf = ({ top, entries }: Dataset): Asset[] =>
  entries.map((entry: Entry): Asset => assetOf(top, entry));
