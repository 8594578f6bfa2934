import { z } from 'zod';
import type { StreamFormat } from '../format/stream-format.js';

/** Which ends of the stream are marked. */
export interface IndicatorOptions {
  /** Marks the first frame. Default: true. */
  readonly start?: boolean | undefined;
  /** Marks the last frame. Default: true. */
  readonly end?: boolean | undefined;
}

export const indicatorSchema = z.strictObject({ start: z.boolean().default(true), end: z.boolean().default(true) });

/** Which indicator, if any, the frame with this index carries. */
export function indicatorAt(
  format: StreamFormat,
  { start, end }: IndicatorOptions,
  index: number,
): 'start' | 'end' | undefined {
  if (start && index === 0) return 'start';
  return end && index === format.frameCount - 1 ? 'end' : undefined;
}
