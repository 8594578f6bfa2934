import { clockText, type FrameRate, LIMITS, rateText, timeOfFrame } from '@wave-mezzanine/core';
import { z } from 'zod';

/** The only padding that WAVE's observation framework reads. */
export const FRAME_NUMBER_DIGITS = 7;

export const labelSchema = z
  .string()
  .min(1, 'expected some text')
  .refine(
    (label: string): boolean => Array.from(label).length <= LIMITS.maxLabelLength,
    `expected at most ${LIMITS.maxLabelLength} characters`,
  )
  .refine(
    (label: string): boolean => !/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}]/u.test(label),
    'expected one line, with no control characters',
  )
  .default('mezz');

export const paddingSchema = z.int().min(0).max(20).default(FRAME_NUMBER_DIGITS);

/** `HH:MM:SS.mmm;NNNNNNN;rate`. The time is the frame's end, N/f, and not when it is presented. */
export function timecodeText(number: number, rate: FrameRate, padding: number = FRAME_NUMBER_DIGITS): string {
  return `${clockText(timeOfFrame(number, rate))};${String(number).padStart(padding, '0')};${rateText(rate)}`;
}

export function qrPayload(label: string, number: number, rate: FrameRate, padding?: number): string {
  return `${label};${timecodeText(number, rate, padding)}`;
}

export interface QrPayloadFields {
  readonly label: string;
  /** `HH:MM:SS.mmm`. */
  readonly time: string;
  readonly number: number;
  readonly rateText: string;
}

export function parseQrPayload(payload: string): QrPayloadFields | undefined {
  const match = /^(.+);(\d\d:\d\d:\d\d\.\d{3});(\d+);(\d+(?:\.\d+)?)$/s.exec(payload);
  return match ? { label: match[1]!, time: match[2]!, number: Number(match[3]), rateText: match[4]! } : undefined;
}
