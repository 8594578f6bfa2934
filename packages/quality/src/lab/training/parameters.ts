import { z } from 'zod';
import { transformSchema } from '../../score/model/model-file.js';
import { type ModelType, parseModelType } from '../features/lab-model.js';
import { checked } from '../files/faults.js';
import { parseVariables, readLabFile } from '../files/variables.js';
import { LAB_LIMITS, overLimit } from '../limits.js';
import type { Job } from '../options.js';

type Values = Readonly<Record<string, unknown>>;
export type Grid = Readonly<Record<string, readonly unknown[]>>;

const range = z
  .tuple([z.number(), z.number()])
  .refine(([low, high]: [number, number]): boolean => low < high, 'the first must be less');
const flag = z.union([z.enum(['true', 'false']), z.boolean().transform(String)]).optional();

const commonSchema = z.object({
  norm_type: z.enum(['none', 'normalize', 'clip_0to1', 'clip_minus1to1', 'custom_clip_0to1']).default('none'),
  custom_clip_0to1_map: z.record(z.string(), range).default({}),
  score_clip: range.nullish(),
  score_transform: z.strictObject({ ...transformSchema.shape, out_lte_in: flag, out_gte_in: flag }).nullish(),
  // With fewer, there would be nothing beside the first model to disagree.
  num_models: z.int().min(3).max(LAB_LIMITS.models).default(101),
});

/** Strict, because a misspelt parameter would train another model in silence. */
const svrSchema = z.strictObject({
  ...commonSchema.shape,
  kernel: z.enum(['rbf', 'linear', 'poly', 'sigmoid']).default('rbf'),
  gamma: z.number().min(0).default(0),
  C: z.number().positive().default(1),
  nu: z.number().positive().max(1).default(0.5),
  cache_size: z.number().optional(),
});

export const gridSchema = z.record(z.string(), z.array(z.unknown()).min(1));

const fileSchema = z.object({
  model_type: z.string(),
  model_param_dict: z.record(z.string(), z.unknown()).default({}),
  model_param_search_range: gridSchema.optional(),
});

export type SvrParameters = z.output<typeof svrSchema>;

/** How to train one model. */
export interface Parameters extends ModelType, z.output<typeof commonSchema> {
  readonly path: string;
  readonly type: string;
  /** The `model_param_dict` as it was given. */
  readonly given: Values;
  /** Absent for a user's regressor. */
  readonly svr: SvrParameters | undefined;
}

/** Checks the parameters again, with some of them changed. */
export function withValues(
  { path, type, given: usual, resampling, regressor }: Pick<Parameters, 'path' | 'type' | 'given' | keyof ModelType>,
  values: Values,
): Parameters {
  const [given, place] = [{ ...usual, ...values }, `The model_param_dict of "${path}"`];
  const svr = regressor ? undefined : checked(place, svrSchema, given);
  return { ...checked(place, commonSchema, given), path, type, given, resampling, regressor, svr };
}

export async function readParameterFile(
  path: string,
  { overrides, plugins }: Job,
): Promise<Parameters & { grid: Grid | undefined }> {
  const variables = await parseVariables(
    await readLabFile(path, 'parameter file'),
    path,
    overrides,
    Object.keys(fileSchema.shape),
  );
  const {
    model_type: type,
    model_param_dict: given,
    model_param_search_range: grid,
  } = checked(`"${path}"`, fileSchema, variables);
  return { ...withValues({ path, type, given, ...parseModelType(type, plugins, `"${path}"`) }, {}), grid };
}

/** Every combination, in Netflix's order: by the parameters' names, with the last changing fastest. */
export function gridPoints(grid: Grid): Values[] {
  let points: Values[] = [{}];
  for (const name of Object.keys(grid).sort()) {
    if (points.length * grid[name]!.length > LAB_LIMITS.gridPoints)
      throw overLimit('The search', LAB_LIMITS.gridPoints, 'combinations');
    points = points.flatMap((point: Values): Values[] =>
      grid[name]!.map((value: unknown): Values => ({ ...point, [name]: value })),
    );
  }
  return points;
}
