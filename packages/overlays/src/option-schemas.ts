import type { Point, VideoFrame } from '@wave-mezzanine/core';
import { z } from 'zod';

/** A frame's place in its stream, without its pixels. */
export type FrameInfo = Pick<VideoFrame, 'format' | 'index' | 'number' | 'time'>;

/** Text that is the same on every frame, or a function of the frame. */
export type FrameText = string | ((frame: FrameInfo) => string);

const SHARE = 'expected a share of the frame, from 0 to 1';

export const shareSchema = z.number().min(0, SHARE).max(1, SHARE);
export const positionSchema: z.ZodType<Point, Point> = z.strictObject({ x: shareSchema, y: shareSchema });
export const fontSchema = z.string().min(1).optional();
export const frameTextSchema = z.custom<FrameText>(
  (value: unknown): boolean => typeof value === 'string' || typeof value === 'function',
  'expected text, or a function of the frame',
);

export function textFor(text: FrameText, frame: FrameInfo): string {
  return typeof text === 'string' ? text : String(text(frame));
}
