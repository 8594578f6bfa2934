import { type JobControls, parseOptions } from '@wave-mezzanine/core';
import { z } from 'zod';
import { jobsSchema } from '../score/in-parallel.js';
import { parsePool, type Pool, type Pooling } from '../score/pooling.js';
import { isPlugin, type LabPlugin, PLUGIN_SHAPES } from './features/plugins.js';
import { Overrides } from './files/overrides.js';

/** What every job of the lab can be told. */
export interface LabOptions extends JobControls {
  /** Writes a self-contained HTML page here. */
  readonly report?: string | undefined;
}

/** What a job that measures videos can be told. */
export interface MeasuringOptions extends LabOptions {
  /** The folder that keeps features between runs, or false for none. Default: one in the user's cache folder. */
  readonly cache?: string | false | undefined;
  /** The most pairs to measure at once. Default: one for each core, up to 8. */
  readonly jobs?: number | undefined;
  /** How the frames' values make one for the video. Default: `mean`. */
  readonly pool?: Pooling | undefined;
  /** Feature extractors and regressors of your own. */
  readonly plugins?: readonly LabPlugin[] | undefined;
}

/** What a job that compares predictions with a dataset's labels can be told. */
export interface DatasetOptions extends MeasuringOptions {
  /** Values to use in place of the variables of the dataset and the parameter files. */
  readonly set?: Readonly<Record<string, unknown>> | undefined;
  /** Makes the labels from the raw votes with this model. Default: the dataset's own labels, and else `P910`. */
  readonly subjectiveModel?: string | undefined;
}

const schema = z.object({
  report: z.string().optional(),
  cache: z.union([z.string().min(1), z.literal(false)]).optional(),
  jobs: jobsSchema,
  pool: z.string().optional(),
  plugins: z.array(z.custom<LabPlugin>(isPlugin, `Expected ${PLUGIN_SHAPES}`)).default([]),
  set: z.record(z.string(), z.unknown()).optional(),
  subjectiveModel: z.string().optional(),
});

/** A job's checked options, and what it has to tell the user. */
export interface Job extends Omit<z.output<typeof schema>, 'pool' | 'set'>, JobControls {
  readonly pool: Pool;
  readonly overrides: Overrides;
  readonly notes: string[];
}

export function startJob(name: string, options: DatasetOptions): Job {
  const { pool, set, ...rest } = parseOptions(name, schema, options);
  const { signal, onProgress, onNotice } = options;
  return { ...rest, signal, onProgress, onNotice, pool: parsePool(pool), overrides: new Overrides(set), notes: [] };
}
