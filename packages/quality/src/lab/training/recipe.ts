import { readFeatureFile } from '../features/feature-file.js';
import type { Feature } from '../features/feature.js';
import { byName, type CacheUse, measureAssets, type MeasuredAsset } from '../features/measure-assets.js';
import type { Prediction } from '../judging/judgement.js';
import type { Labelled } from '../judging/labelled.js';
import type { Job } from '../options.js';
import { type Grid, type Parameters, readParameterFile } from './parameters.js';
import { customRanges, type TrainingSet } from './rescaling.js';

/** What a model is made of, and how it is trained. */
export interface Recipe {
  readonly features: readonly Feature[];
  readonly parameters: Parameters;
  readonly grid: Grid | undefined;
}

const namesOf = (features: readonly Feature[]): string[] => features.map(({ name }: Feature): string => name);

export async function readRecipe(featureFile: string, parameterFile: string, job: Job): Promise<Recipe> {
  const features = await readFeatureFile(featureFile, job);
  const { grid, ...parameters } = await readParameterFile(parameterFile, job);
  // A slip in these should not show only after hours of measuring.
  customRanges(parameters, namesOf(features));
  return { features, parameters, grid };
}

/** Measures the videos of some datasets together, so that all of their files are checked first. */
export async function measureSets(
  sets: readonly Labelled[],
  { features }: Recipe,
  job: Job,
): Promise<CacheUse & { tables: TrainingSet[] }> {
  const { assets, ...use } = await measureAssets(
    sets.flatMap(({ assets }: Labelled): Labelled['assets'] => assets),
    features,
    job,
  );
  const rows = assets.map(({ columns }: MeasuredAsset): number[] => columns.map(job.pool.of));
  const tables = sets.map(({ labels }: Labelled): TrainingSet => ({
    names: namesOf(features),
    rows: rows.splice(0, labels.length),
    labels,
  }));
  return { ...use, tables };
}

export function predictionOf(
  { features }: Recipe,
  { rows }: TrainingSet,
  index: number,
  predicted: number,
): Prediction {
  return { index, predicted, features: byName(features, rows[index]!) };
}
