import { counted, MezzanineError, parseOptions } from '@wave-mezzanine/core';
import { z } from 'zod';
import { finalScore } from '../../score/model/predictor.js';
import type { Entry } from '../dataset/dataset-schema.js';
import { filesOf } from '../features/measure-assets.js';
import { Overrides } from '../files/overrides.js';
import { judge, type Judged, type Judgement, type Prediction } from '../judging/judgement.js';
import { withScatterPlot } from '../judging/judgement-page.js';
import { type Labelled, readLabelled } from '../judging/labelled.js';
import { type DatasetOptions, type Job, startJob } from '../options.js';
import { type Fit, pick, withFitting } from './fit.js';
import { bestCandidate, commonest, type Folds, foldsOfContents, foldsOfRows, predictFold } from './folds.js';
import { gridPoints, gridSchema, type Parameters, withValues } from './parameters.js';
import { measureSets, predictionOf, readRecipe, type Recipe } from './recipe.js';
import type { TrainingSet } from './rescaling.js';

/** What `crossValidate` can be told. */
export interface CrossValidationOptions extends DatasetOptions {
  /** A second dataset to test on, in place of folds. */
  readonly test?: string | undefined;
  /** Values for the variables of that dataset alone. They win over `set`. */
  readonly setTest?: Readonly<Record<string, unknown>> | undefined;
  /** How many folds, or the content ids of each. Default: 5, or one for each content where there are fewer. */
  readonly folds?: number | readonly (readonly (number | string)[])[] | undefined;
  /** `rows` cuts the dataset into equal runs whatever their content, as Netflix's plain k-fold does. Default: `content`. */
  readonly foldBy?: 'content' | 'rows' | undefined;
  /** The values to try for some parameters, in a nested search. Default: the file's `model_param_search_range`. */
  readonly search?: Readonly<Record<string, readonly unknown[]>> | undefined;
}

/** The videos that one model did not see, and was tested on. */
export interface Fold {
  /** Their contents. */
  readonly contentIds: readonly (number | string)[];
  /** What a search chose for this fold. */
  readonly chosen?: Readonly<Record<string, unknown>>;
}

/** How well models agree with viewers on videos that they were not trained on. */
export interface CrossValidationResult extends Judgement {
  /** Empty where the test was on a second dataset. */
  readonly folds: readonly Fold[];
  /** What a search chose for the most folds. */
  readonly chosen?: Readonly<Record<string, unknown>>;
}

const schema = z.object({
  test: z.string().optional(),
  setTest: z.record(z.string(), z.unknown()).optional(),
  folds: z
    .union(
      [z.int().min(2), z.array(z.array(z.union([z.number(), z.string()])).min(1)).min(2)],
      'Expected 2 or more folds',
    )
    .optional(),
  foldBy: z.enum(['content', 'rows']).optional(),
  search: gridSchema.optional(),
});

type Work = () => Promise<Judged<CrossValidationResult>>;

const invalid = (message: string): MezzanineError => new MezzanineError('INVALID_OPTION', message);

function acrossSets(training: Labelled, testing: Labelled, recipe: Recipe, job: Job): Work {
  return async (): ReturnType<Work> => {
    const { tables, ...use } = await measureSets([training, testing], recipe, job);
    const [seen, unseen] = tables as [TrainingSet, TrainingSet];
    const [member] = await withFitting(job.signal, (fit: Fit): ReturnType<Fit> => fit(seen, recipe.parameters));
    const predictions = unseen.rows.map((row: readonly number[], index: number): Prediction =>
      predictionOf(recipe, unseen, index, finalScore(member, row)),
    );
    const { result, entries } = judge(
      testing,
      `${recipe.parameters.type} trained on ${training.name}`,
      predictions,
      use,
      job,
    );
    return { result: { ...result, folds: [] }, entries };
  };
}

function acrossFolds(
  set: Labelled,
  { folds: wanted, foldBy, search }: z.output<typeof schema>,
  recipe: Recipe,
  job: Job,
): Work {
  const contents = set.entries.map(({ distorted }: Entry): number | string => distorted.content_id);
  if (foldBy === 'rows' && typeof wanted === 'object')
    throw invalid('Folds of rows take a number, and not groups of contents.');
  const folds: Folds =
    foldBy === 'rows' ? foldsOfRows(contents.length, wanted as number | undefined) : foldsOfContents(contents, wanted);
  const leftOut = contents.length - folds.flat().length;
  if (leftOut > 0) job.notes.push(`The folds leave out ${counted(leftOut, 'video')}.`);
  const grid = search ?? recipe.grid;
  if (grid && folds.length < 3) throw invalid('A nested search needs 3 or more folds.');
  const points = gridPoints(grid ?? {});
  const candidates = points.map((point: Record<string, unknown>): Parameters => withValues(recipe.parameters, point));

  return async (): ReturnType<Work> => {
    const { tables, ...use } = await measureSets([set], recipe, job);
    const table = tables[0]!;
    const [choices, predictions] = [[] as number[], [] as Prediction[]];
    await withFitting(job.signal, async (fit: Fit): Promise<void> => {
      for (const [fold, rows] of folds.entries()) {
        choices.push(grid ? await bestCandidate(fit, table, folds, fold, candidates) : 0);
        const predicted = await predictFold(fit, table, folds, fold, candidates[choices[fold]!]!);
        predictions.push(
          ...rows.map((row: number, at: number): Prediction => predictionOf(recipe, table, row, predicted[at]!)),
        );
      }
    });
    predictions.sort((a: Prediction, b: Prediction): number => a.index - b.index);
    const { result, entries } = judge(set, `${recipe.parameters.type} in ${folds.length} folds`, predictions, use, job);
    const chosen = (choice: number): Pick<Fold, 'chosen'> => (grid ? { chosen: points[choice]! } : {});
    const described = folds.map((rows: readonly number[], fold: number): Fold => ({
      contentIds: [...new Set(pick(contents, rows))],
      ...chosen(choices[fold]!),
    }));
    return { result: { ...result, folds: described, ...chosen(commonest(choices)) }, entries };
  };
}

/**
 * Tells how well a kind of model does on videos that it has not seen: those of a second dataset, or each fold of one
 * dataset in turn. No model is written.
 *
 * @example
 * const { srcc, chosen } = await crossValidate('dataset.csv', 'v8.py', 'v8.py', { folds: 4, search: { C: [1, 4] } });
 */
export async function crossValidate(
  dataset: string,
  features: string,
  parameters: string,
  options: CrossValidationOptions = {},
): Promise<CrossValidationResult> {
  const job = startJob('crossValidate', options);
  const own = parseOptions('crossValidate', schema, options);
  const { test, setTest } = own;
  if (test !== undefined && (own.folds ?? own.foldBy ?? own.search))
    throw invalid('Give either a dataset to test on, or folds and a search.');
  const recipe = await readRecipe(features, parameters, job);
  const set = await readLabelled(dataset, job);
  const overrides = new Overrides(setTest, job.overrides);
  const testing = test === undefined ? undefined : await readLabelled(test, { ...job, overrides });
  for (const given of [job.overrides, overrides]) given.requireAllUsed();
  if (testing && recipe.grid)
    job.notes.push('The model_param_search_range needs folds, so the model_param_dict is used.');
  const inputs = [dataset, features, parameters, test ?? '', ...filesOf([...set.assets, ...(testing?.assets ?? [])])];
  return withScatterPlot(
    'cross-validate',
    job,
    inputs,
    testing ? acrossSets(set, testing, recipe, job) : acrossFolds(set, own, recipe, job),
  );
}
