import { z } from 'zod';
import type { FormatChange } from '../format/change-format.js';
import type { StreamFormat } from '../format/stream-format.js';
import { defineTransform } from '../stage/define-transform.js';
import type { Clip } from '../stream/clip.js';
import type { FrameRateInput } from '../time/frame-rate.js';

/** Options of `retime`. */
export interface RetimeOptions {
  /** The new rate, such as `25` or `'29.97'`. */
  readonly frameRate: FrameRateInput;
}

/**
 * A clip at another frame rate, and the same speed. Each frame shows the picture that is on screen at its time, so
 * pictures are repeated or dropped, and never blended. The sound keeps every sample up to the last whole frame.
 *
 * @example
 * await annotate(retime(clip, { frameRate: '59.94' }), 'out.mp4');
 */
export const retime: (clip: Clip, options: RetimeOptions) => Clip = defineTransform({
  name: 'retime',
  options: z.strictObject({ frameRate: z.custom<FrameRateInput>(Boolean, 'expected a rate such as 29.97') }),
  format: (_input: StreamFormat, { frameRate }: RetimeOptions): FormatChange => ({ frameRate }),
});
