import { z } from 'zod';
import { parseOptions } from '../options.js';
import { type FrameRateInput, parseFrameRate } from '../time/frame-rate.js';
import { framesIn, timeOfFrame } from '../time/frame-time.js';
import { type ColourSpace, parseColourSpace } from './colour-space.js';
import { checkFrameCount } from './frame-count.js';
import { PIXEL_FORMATS, type PixelFormat } from './pixel-format.js';
import { parseResolution, type ResolutionInput } from './resolution.js';
import type { StreamFormat } from './stream-format.js';

/** How a transform's output differs from its input. What is left out stays as it is. */
export interface FormatChange {
  /** The new size. */
  readonly resolution?: ResolutionInput | undefined;
  /** The new rate. Each frame is then made from the picture that is on screen at its time. */
  readonly frameRate?: FrameRateInput | undefined;
  /** The new layout of the planes. */
  readonly pixelFormat?: PixelFormat | undefined;
  /** The members of the colour space that change. */
  readonly colour?: Partial<ColourSpace> | undefined;
}

const changeSchema = z.strictObject({
  resolution: z.custom<ResolutionInput>().optional(),
  frameRate: z.custom<FrameRateInput>().optional(),
  pixelFormat: z.enum(PIXEL_FORMATS).optional(),
  colour: z.looseObject({}).optional(),
});

/** Applies a change, and checks every limit. At a new rate the stream has the whole frames that fit in its length. */
export function changeFormat(input: StreamFormat, change: FormatChange): StreamFormat {
  const { resolution, frameRate: rate, pixelFormat, colour } = parseOptions('the new format', changeSchema, change);
  const frameRate = rate === undefined ? input.frameRate : parseFrameRate(rate);
  const frames = framesIn(timeOfFrame(input.frameCount, input.frameRate), frameRate);
  return {
    ...input,
    ...(resolution !== undefined && parseResolution(resolution)),
    frameRate,
    frameCount: checkFrameCount(frames, frameRate, 'The clip'),
    pixelFormat: pixelFormat ?? input.pixelFormat,
    colour: colour ? parseColourSpace({ ...input.colour, ...colour }) : input.colour,
  };
}
