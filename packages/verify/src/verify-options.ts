import type { JobControls } from '@wave-mezzanine/core';
import { z } from 'zod';
import type { Calibration } from './playback-report.js';

/** What `verify` can be told. */
export interface VerifyOptions extends JobControls {
  /** The most that a beep may be from its flash, either way, in milliseconds. Default: that of the limits. */
  readonly maxAvOffset?: number | undefined;
  /** A file of reference noise, such as `PN01.wav`, that the sound should play. */
  readonly noise?: string | undefined;
  /** Treats the file as a recording even where the content fills its picture at the content's own rate. */
  readonly recording?: boolean | undefined;
  /** `strict` allows no fault and 10 ms of offset, and `wave` has WAVE's tolerances. Default: `strict`. */
  readonly limits?: 'strict' | 'wave' | undefined;
  /** `zbar` counts only the QR codes that WAVE's observation framework would read. Default: `default`. */
  readonly reader?: 'default' | 'zbar' | undefined;
  /** The refresh rate of the screen that was filmed, in hertz. Default: inferred where the cadence is plain. */
  readonly refreshRate?: number | undefined;
  /** The camera's recording of the calibration clip, or what `measureCalibration` found in one. */
  readonly calibration?: string | Calibration | undefined;
  /** False leaves the A/V offset unchecked, for content that has no beeps. Default: true. */
  readonly avSync?: boolean | undefined;
}

const calibrationSchema = z.object({
  path: z.string(),
  offsetMs: z.number(),
  uncertaintyMs: z.number().min(0),
  pairs: z.int().min(0),
});

export const verifySchema = z.object({
  maxAvOffset: z.number().min(0).optional(),
  noise: z.string().optional(),
  recording: z.boolean().default(false),
  limits: z.enum(['strict', 'wave']).default('strict'),
  reader: z.enum(['default', 'zbar']).default('default'),
  refreshRate: z.number().min(20).max(1000).optional(),
  calibration: z.union([z.string(), calibrationSchema]).optional(),
  avSync: z.boolean().default(true),
});

export type VerifySettings = z.output<typeof verifySchema> & JobControls;
