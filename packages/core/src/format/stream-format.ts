import { z } from 'zod';
import { invalidOption, parseOptions } from '../options.js';
import { type FrameRate, type FrameRateInput, parseFrameRate } from '../time/frame-rate.js';
import { framesIn } from '../time/frame-time.js';
import { parseSeconds, type TimeInput } from '../time/seconds.js';
import { type ColourSpace, parseColourSpace } from './colour-space.js';
import { checkFrameCount } from './frame-count.js';
import { PIXEL_FORMATS, type PixelFormat } from './pixel-format.js';
import { parsePixelShape, type PixelShape } from './pixel-shape.js';
import { parseResolution, type ResolutionInput, type Size } from './resolution.js';

/** One audio track of a stream. */
export interface AudioTrack {
  /** How many channels it has, from 1 to 8, in FFmpeg's order. */
  readonly channels: number;
  /** A three-letter ISO 639-2 code, such as `eng`. */
  readonly language?: string | undefined;
  /** The name that a player shows. */
  readonly title?: string | undefined;
}

/** Everything about a stream that is settled before its first frame. */
export interface StreamFormat extends Size {
  /** Frames a second. */
  readonly frameRate: FrameRate;
  /** How many frames the source gives. */
  readonly frameCount: number;
  /** The shape of a pixel, where it is not square. `width` counts the pixels that are coded. */
  readonly sar?: PixelShape | undefined;
  /** The layout of the planes. */
  readonly pixelFormat: PixelFormat;
  /** What the code values mean. */
  readonly colour: ColourSpace;
  /** Audio samples a second, on every track. */
  readonly sampleRate: number;
  /** The audio tracks. The first is the main one. */
  readonly audioTracks: readonly AudioTrack[];
}

/** The size, rate and length of a stream. */
export interface ShapeOptions {
  /** Default: 1920x1080. */
  readonly resolution?: ResolutionInput | undefined;
  /** The width of a pixel to its height, such as `4:3`. The resolution is then the coded size. Default: `1:1`. */
  readonly sar?: string | PixelShape | undefined;
  /** Default: 30. */
  readonly frameRate?: FrameRateInput | undefined;
  /** The stream has floor(rate × duration) frames. Default: 60 s. */
  readonly duration?: TimeInput | undefined;
}

/** A stream's format as a user gives it. Its sound is one 48 kHz stereo track. */
export interface FormatOptions extends ShapeOptions {
  /** Default: `yuv420p`. */
  readonly pixelFormat?: PixelFormat | undefined;
  /** Default: BT.709, limited range. */
  readonly colour?: Partial<ColourSpace> | undefined;
}

const SHAPE_DEFAULTS = { resolution: '1920x1080', frameRate: '30', duration: '60' } as const;
export const SAMPLE_RATE = 48_000;

const audioTrackSchema = z.strictObject({
  channels: z.int().min(1).max(8),
  language: z
    .string()
    .regex(/^[a-z]{3}$/, 'expected a three-letter code such as eng')
    .optional(),
  title: z.string().optional(),
});

export function parseAudioTrack(track: AudioTrack): AudioTrack {
  return parseOptions('audio track', audioTrackSchema, track);
}

function countFrames(duration: TimeInput, rate: FrameRate): number {
  return checkFrameCount(framesIn(parseSeconds(duration, 'the duration'), rate), rate, `A duration of ${duration}`);
}

/** Fills in the defaults and checks every limit. */
export function createFormat(options: FormatOptions = {}): StreamFormat {
  const { pixelFormat = 'yuv420p' } = options;
  if (!PIXEL_FORMATS.includes(pixelFormat)) {
    throw invalidOption('the pixel format', `one of ${PIXEL_FORMATS.join(', ')}`, pixelFormat);
  }
  const frameRate = parseFrameRate(options.frameRate ?? SHAPE_DEFAULTS.frameRate);
  const sar = parsePixelShape(options.sar ?? '1:1');
  return {
    ...parseResolution(options.resolution ?? SHAPE_DEFAULTS.resolution),
    ...(sar && { sar }),
    frameRate,
    frameCount: countFrames(options.duration ?? SHAPE_DEFAULTS.duration, frameRate),
    pixelFormat,
    colour: parseColourSpace(options.colour ?? {}),
    sampleRate: SAMPLE_RATE,
    audioTracks: [{ channels: 2 }],
  };
}
