import { z } from 'zod';
import type { FormatChange } from '../format/change-format.js';
import { fitInside } from '../format/fit-inside.js';
import { pixelLayout } from '../format/pixel-format.js';
import { displayedSize } from '../format/pixel-shape.js';
import type { ResolutionInput } from '../format/resolution.js';
import type { StreamFormat } from '../format/stream-format.js';
import { type Convert, defineTransform, type Transform, type TransformFormats } from '../stage/define-transform.js';
import type { VideoFrame } from '../stream/video-frame.js';
import { planeScaler, type ScalePlane } from './scale-plane.js';

/** Options of `resize`. */
export interface ResizeOptions {
  /** The new size, such as `'1280x720'`. */
  readonly resolution: ResolutionInput;
}

function scaler({ input, output }: TransformFormats): Convert | undefined {
  if (input.width === output.width && input.height === output.height) return undefined;
  const { shiftX, shiftY, bitDepth } = pixelLayout(input.pixelFormat);
  const { x, y, width, height } = fitInside(displayedSize(input).width / input.height, output);
  const scalerAt = (across: number, down: number): ScalePlane =>
    planeScaler(
      { width: input.width >> across, height: input.height >> down },
      { x: x >> across, y: y >> down, width: width >> across, height: height >> down },
      2 ** bitDepth - 1,
    );
  const [luma, chroma] = [scalerAt(0, 0), scalerAt(shiftX, shiftY)];
  return (from: VideoFrame, to: VideoFrame): void => {
    luma(from.planes[0], to.planes[0]);
    chroma(from.planes[1], to.planes[1]);
    chroma(from.planes[2], to.planes[2]);
  };
}

/**
 * A clip at another size, scaled with a bicubic filter. A picture of another shape is fitted between black bars.
 *
 * @example
 * await annotate(resize(clip, { resolution: '1280x720' }), 'out.mp4');
 */
export const resize: Transform<ResizeOptions> = defineTransform({
  name: 'resize',
  options: z.strictObject({ resolution: z.custom<ResolutionInput>(Boolean, 'expected a size such as 1280x720') }),
  format: (_input: StreamFormat, { resolution }: ResizeOptions): FormatChange => ({ resolution }),
  setup: scaler,
});
