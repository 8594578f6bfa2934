import { LIMITS } from '@wave-mezzanine/core';
import { z } from 'zod';

/** Python's `None` means the same as leaving a setting out. */
const maybe = <Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema> | undefined> =>
  z.preprocess(
    (value: unknown): unknown => (Number.isNaN(value) ? undefined : (value ?? undefined)),
    schema.optional(),
  );

const side = maybe(z.int().min(1).max(LIMITS.maxSide));
const frame = maybe(z.int().min(0));
const text = maybe(z.string());
const id = z.union([z.number(), z.string()]);
const vote = maybe(z.number());
const repeats = z.union([vote, z.array(vote)], 'expected a vote, or a list of repeated votes');

/** What may be said at the top level or of one video. */
const settingsSchema = z
  .object({
    yuv_fmt: text,
    width: side,
    height: side,
    quality_width: side,
    quality_height: side,
    resampling_type: maybe(z.enum(['bicubic', 'bilinear', 'lanczos'])),
    crop_cmd: text,
    pad_cmd: text,
    fps_cmd: maybe(z.union([z.string(), z.number().transform(String)])),
    fps: maybe(z.number().positive()),
    duration_sec: maybe(z.number().positive()),
    start_frame: frame,
    end_frame: frame,
    workfile_yuv_type: text,
  })
  .partial();

const referenceSchema = settingsSchema.extend({
  content_id: id,
  content_name: maybe(id.transform(String)).optional(),
  path: z.string(),
  ref_start_frame: frame.optional(),
  ref_end_frame: frame.optional(),
});

const distortedSchema = settingsSchema.extend({
  content_id: id,
  path: z.string().min(1),
  ...z
    .object({
      asset_id: maybe(id),
      dmos: vote,
      mos: vote,
      groundtruth: vote,
      os: maybe(z.union([z.array(repeats), z.record(z.string(), repeats)], 'expected a list or a dict of votes')),
      dis_start_frame: frame,
      dis_end_frame: frame,
    })
    .partial().shape,
});

export const topSchema = settingsSchema.extend({ dataset_name: text.optional(), ref_score: vote.optional() });
export const datasetSchema = topSchema.extend({
  ref_videos: z.array(referenceSchema),
  dis_videos: z.array(distortedSchema).min(1),
});
export const entrySchemas = z.object({ reference: referenceSchema, distorted: distortedSchema });

export type VideoSettings = z.output<typeof settingsSchema>;
export type TopSettings = z.output<typeof topSchema>;

/** A distorted video and its reference, by Netflix's names. */
export interface Entry extends z.output<typeof entrySchemas> {
  /** Where the file says it, for errors. */
  readonly place: string;
}

export interface Dataset {
  readonly path: string;
  readonly name: string;
  readonly top: TopSettings;
  /** Their paths no longer depend on the dataset's folder. */
  readonly entries: readonly Entry[];
}
