import { MezzanineError, parseOptions, spansText } from '@wave-mezzanine/core';
import { bars, markup, withReportFile } from '@wave-mezzanine/report';
import { z } from 'zod';
import { builtInModel } from '../../score/model/load-model.js';
import { type ModelSet, readModelSet } from '../../score/model/model-file.js';
import { finalScore, rescale } from '../../score/model/predictor.js';
import { givenPair, type PairOptions } from '../dataset/given-pair.js';
import { labModel } from '../features/lab-model.js';
import { byName, measureAssets, type MeasuredAsset, rowAt } from '../features/measure-assets.js';
import { type MeasuringOptions, startJob } from '../options.js';
import { figure, type Summary, summaryPage } from '../tables.js';
import { readBuiltInModel } from './built-in-model.js';
import { localWeights } from './local-weights.js';

/** What `explainScore` can be told. */
export interface ExplainOptions extends MeasuringOptions, PairOptions {
  /** `default`, `phone`, `4k`, `neg`, or the path of a model file. Default: `default`. */
  readonly model?: string | undefined;
  /** The frame to explain, numbered as `quality` does. Default: the features pooled over all frames. */
  readonly frame?: number | undefined;
}

/** How much each feature counts towards one score. */
export interface Explanation {
  /** The file, as it was given. */
  readonly reference: string;
  /** The file, as it was given. */
  readonly distorted: string;
  /** The model, as it was given. */
  readonly model: string;
  /** Null where the features were pooled over all frames. */
  readonly frame: number | null;
  /** The score of that frame, or the pooled score of all. */
  readonly score: number;
  /** Each feature's value, by name, in the model's order. */
  readonly features: Readonly<Record<string, number>>;
  /** How fast the score changes with each feature near those values, with both rescaled as in training. */
  readonly weights: Readonly<Record<string, number>>;
  /** What was converted or left out. */
  readonly notes: readonly string[];
}

const schema = z.object({ model: z.string().default('default'), frame: z.int().optional() });

export function explanationSummary({
  reference,
  distorted,
  model,
  frame,
  score,
  features,
  weights,
  notes,
}: Explanation): Summary {
  const rows = Object.entries(weights).map(([name, weight]: [string, number]): string[] => [
    name,
    figure(features[name]!, 4),
    figure(weight),
  ]);
  return {
    title: `${distorted} against ${reference}`,
    lines: [`${frame === null ? 'The video' : `Frame ${frame}`} scores ${figure(score, 2)} with the model ${model}`],
    tables: [[['feature', 'value', 'weight'], ...rows]],
    notes,
  };
}

const explanationPage = (result: Explanation): string =>
  summaryPage(
    'explain',
    explanationSummary(result),
    markup`<h3>How much each feature counts near this score</h3>${bars('Weights', result.weights)}`,
  );

function rowsOf(asset: MeasuredAsset, frame: number | undefined): number[][] {
  const { frames } = asset;
  if (frame === undefined) return frames.map((_: number, index: number): number[] => rowAt(asset, index));
  if (frames.includes(frame)) return [rowAt(asset, frames.indexOf(frame))];
  throw new MezzanineError(
    'INVALID_OPTION',
    `Frame ${frame} was not scored. Those that were are ${spansText(frames)}.`,
  );
}

/**
 * Tells how much each of a model's features counts towards the score of one video, or of one frame.
 *
 * @example
 * const { weights } = await explainScore('mezzanine.mp4', 'encode.mp4', { frame: 120 });
 */
export async function explainScore(
  reference: string,
  distorted: string,
  options: ExplainOptions = {},
): Promise<Explanation> {
  const job = startJob('explainScore', options);
  const { model, frame } = parseOptions('explainScore', schema, options);
  const { signal, pool, notes } = job;
  const [pair, builtIn] = [givenPair(reference, distorted, options), builtInModel(model)];
  const set: ModelSet = builtIn ? [await readBuiltInModel(builtIn, model, signal)] : await readModelSet(model);
  const { member, features } = labModel(set, model, job);
  if (member.dict.norm_type === 'none')
    notes.push('This model does not rescale its features, so their weights cannot be compared.');
  const explain = async (): Promise<Explanation> => {
    const asset = (await measureAssets([pair], features, job)).assets[0]!;
    const rows = rowsOf(asset, frame);
    const point = frame === undefined ? asset.columns.map(pool.of) : rows[0]!;
    return {
      ...{ reference, distorted, model, frame: frame ?? null },
      score: pool.of(rows.map((row: number[]): number => finalScore(member, row))),
      features: byName(features, point),
      weights: byName(features, localWeights(member.regress, rescale(member.dict, point))),
      notes,
    };
  };
  return withReportFile(job.report, { inputs: [reference, distorted, model], signal }, explain, explanationPage);
}
