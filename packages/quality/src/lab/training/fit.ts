import { setImmediate } from 'node:timers/promises';
import { throwIfAborted } from '@wave-mezzanine/core';
import { type Member, rescale } from '../../score/model/predictor.js';
import { parseSvr, predictSvr } from '../../score/model/svr.js';
import { memberOf, regressorFailed } from '../features/lab-model.js';
import { drawRows } from '../random.js';
import type { Parameters } from './parameters.js';
import { fitRescaling, type TrainingSet } from './rescaling.js';
import { roundedExp } from './rounded-exp.js';
import { SvrTrainer } from './svr-trainer.js';

type Rows = TrainingSet['rows'];

/** Trains the model that sees every row, and with `wholeSet`, the rest of a bootstrap set. */
export type Fit = (set: TrainingSet, parameters: Parameters, wholeSet?: boolean) => Promise<[Member, ...Member[]]>;

export const pick = <Item>(items: readonly Item[], indices: readonly number[]): Item[] =>
  indices.map((index: number): Item => items[index]!);

async function learn(
  rows: Rows,
  labels: readonly number[],
  { svr, regressor, given }: Parameters,
  trainer: SvrTrainer,
): Promise<unknown> {
  if (!regressor) return trainer.train(rows, labels, svr!);
  // A regressor that never waits would keep a stop from being heard.
  await setImmediate();
  try {
    // It predicts from what its file will hold, so that the two cannot differ.
    return JSON.parse(JSON.stringify((await regressor.train(structuredClone(rows), [...labels], given)) ?? null));
  } catch (error) {
    throw regressorFailed(regressor, error);
  }
}

/**
 * What a model predicts for the rows that it was trained on. Labels are made from these, and libsvm's search breaks ties
 * by their last bits, so an SVR's must be rounded as a C library rounds them.
 */
function fittedValues({ dict, regress }: Member, rows: Rows, { regressor }: Parameters): number[] {
  const svr = regressor ? undefined : parseSvr(dict.model as string, dict.feature_names.length);
  return rows.map((row: readonly number[]): number => (svr ? predictSvr(svr, row, roundedExp) : regress(row)));
}

/** Gives `work` a function that trains models. */
export async function withFitting<Result>(
  signal: AbortSignal | undefined,
  work: (fit: Fit) => Promise<Result>,
): Promise<Result> {
  const trainer = new SvrTrainer(signal);
  const fit: Fit = async (set: TrainingSet, parameters: Parameters, wholeSet: boolean = false): ReturnType<Fit> => {
    const { type, score_clip, score_transform, regressor, resampling, path } = parameters;
    const rescaling = fitRescaling(set, parameters);
    const rows = set.rows.map((row: readonly number[]): readonly number[] => rescale(rescaling, row));
    const labels = set.labels.map(
      (label: number): number => label * (rescaling.slopes?.[0] ?? 1) + (rescaling.intercepts?.[0] ?? 0),
    );
    const shared = {
      model_type: type,
      feature_names: [...set.names],
      ...rescaling,
      ...(score_clip && { score_clip }),
      ...(score_transform && { score_transform }),
    };
    const train = async (someRows: Rows, someLabels: readonly number[]): Promise<Member> => {
      throwIfAborted(signal);
      return memberOf({ ...shared, model: await learn(someRows, someLabels, parameters, trainer) }, regressor, path);
    };
    const members: [Member, ...Member[]] = [await train(rows, labels)];
    if (!wholeSet || !resampling) return members;
    const fitted = resampling === 'rows' ? undefined : fittedValues(members[0], rows, parameters);
    for (let seed = 1; seed < parameters.num_models; seed++) {
      const drawn = drawRows(seed, rows.length);
      const shaken =
        fitted && drawn.map((from: number, row: number): number => labels[from]! - fitted[from]! + fitted[row]!);
      members.push(await (shaken ? train(rows, shaken) : train(pick(rows, drawn), pick(labels, drawn))));
    }
    return members;
  };
  try {
    return await work(fit);
  } finally {
    await trainer.close();
  }
}
