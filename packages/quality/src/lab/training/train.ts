import { writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { MezzanineError } from '@wave-mezzanine/core';
import { writeOutputs } from '@wave-mezzanine/media';
import { finalScore, type Member } from '../../score/model/predictor.js';
import { type Feature, isOwn } from '../features/feature.js';
import { OWN_FORMAT_VERSION } from '../features/lab-model.js';
import { filesOf } from '../features/measure-assets.js';
import { judge, type Judged, type Judgement, type Prediction } from '../judging/judgement.js';
import { withScatterPlot } from '../judging/judgement-page.js';
import { readLabelled } from '../judging/labelled.js';
import { type DatasetOptions, startJob } from '../options.js';
import { type Fit, withFitting } from './fit.js';
import { measureSets, predictionOf, readRecipe, type Recipe } from './recipe.js';

/** A trained model, and how well it agrees with the videos that it was trained on. */
export interface TrainingResult extends Judgement {
  /** The model's file, as it was given. */
  readonly output: string;
  /** How many models the file holds: more than one for a bootstrap set. */
  readonly models: number;
}

const needsPlugin = ({ features, parameters }: Recipe): boolean =>
  parameters.regressor !== undefined || features.some(({ source }: Feature): boolean => isOwn(source));

/** In the form that Netflix's kit writes, and libvmaf reads. */
export function modelText(members: readonly Member[], recipe: Recipe): string {
  const { features, parameters } = recipe;
  const families: Record<string, string[]> = {};
  for (const { family, shortName } of features) (families[family] ??= []).push(shortName);
  const hasOptions = features.some(({ options }: Feature): boolean => Object.keys(options).length > 0);
  const described = {
    feature_names: features.map(({ modelName }: Feature): string => modelName),
    feature_dict: families,
    ...(hasOptions && { feature_opts_dicts: features.map(({ options }: Feature): object => options) }),
    ...(needsPlugin(recipe) && { format_version: OWN_FORMAT_VERSION }),
  };
  const models = members.map(({ dict }: Member): object => ({
    param_dict: parameters.given,
    model_dict: { ...dict, ...described },
  }));
  return `${JSON.stringify(parameters.resampling ? { ...models } : models[0], undefined, 4)}\n`;
}

/**
 * Trains a model on a dataset, and writes it as JSON that libvmaf loads. The feature file says what to measure, and the
 * parameter file how to train. One file may be both.
 *
 * @example
 * await trainModel('dataset.csv', 'vmaf_v8.py', 'vmaf_v8.py', 'model.json');
 */
export async function trainModel(
  dataset: string,
  features: string,
  parameters: string,
  output: string,
  options: DatasetOptions = {},
): Promise<TrainingResult> {
  const job = startJob('trainModel', options);
  const { signal, report } = job;
  if (/\.(pkl|pickle)$/i.test(output))
    throw new MezzanineError('INVALID_OPTION', `A model is written as JSON, so "${output}" would mislead.`, {
      remedy: 'End its name with .json.',
    });
  if (report !== undefined && resolve(report) === resolve(output))
    throw new MezzanineError('INVALID_OPTION', `The model and the report cannot both be "${output}".`);
  const recipe = await readRecipe(features, parameters, job);
  const set = await readLabelled(dataset, job);
  job.overrides.requireAllUsed();
  if (needsPlugin(recipe))
    job.notes.push('This model needs your plugin, so only the lab can run it, and libvmaf cannot.');
  if (recipe.grid)
    job.notes.push('Only cross-validation searches the model_param_search_range. Training uses the model_param_dict.');
  const inputs = [dataset, features, parameters, ...filesOf(set.assets)];

  const train = async ([partial]: readonly [string]): Promise<Judged<TrainingResult>> => {
    const { tables, ...use } = await measureSets([set], recipe, job);
    const table = tables[0]!;
    const members = await withFitting(signal, (fit: Fit): ReturnType<Fit> => fit(table, recipe.parameters, true));
    const predictions = table.rows.map((row: readonly number[], index: number): Prediction =>
      predictionOf(recipe, table, index, finalScore(members[0], row)),
    );
    const { result, entries } = judge(set, `The trained ${recipe.parameters.type}`, predictions, use, job);
    await writeFile(partial, modelText(members, recipe));
    return { result: { output, models: members.length, ...result }, entries };
  };
  return withScatterPlot('train', job, inputs, (): Promise<Judged<TrainingResult>> =>
    writeOutputs([output], { inputs, signal }, train),
  );
}
