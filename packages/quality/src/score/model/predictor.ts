import { mean } from '@wave-mezzanine/core';
import { deviation, percentile } from '../pooling.js';
import type { ConfidenceInterval } from '../quality-report.js';
import { type ModelDict, notAModel } from './model-file.js';
import { parseSvr, predictSvr } from './svr.js';

/** A model, and its regression from rescaled features to a rescaled label. */
export interface Member {
  readonly dict: ModelDict;
  readonly regress: (row: readonly number[]) => number;
}

export type Rescaling = Pick<ModelDict, 'norm_type' | 'slopes' | 'intercepts'>;

/** The half-width over which libvmaf takes the slope of the transform and the clipping. */
const SLOPE_STEP = 0.01;

export function svrMember(dict: ModelDict, path: string): Member {
  const svr = typeof dict.model === 'string' && parseSvr(dict.model, dict.feature_names.length);
  if (!svr) throw notAModel(path, 'its "model" is not a whole libsvm model');
  return { dict, regress: (row: readonly number[]): number => predictSvr(svr, row) };
}

export function rescale({ norm_type, slopes, intercepts }: Rescaling, row: readonly number[]): readonly number[] {
  if (norm_type === 'none') return row;
  return row.map((value: number, index: number): number => slopes![index + 1]! * value + intercepts![index + 1]!);
}

/** A score on the labels' scale, neither transformed nor clipped. */
export function plainScore({ dict, regress }: Member, row: readonly number[]): number {
  const score = regress(rescale(dict, row));
  return dict.norm_type === 'none' ? score : (score - dict.intercepts![0]!) / dict.slopes![0]!;
}

function transform(steps: NonNullable<ModelDict['score_transform']>, score: number): number {
  const { p0, p1, p2, knots, out_lte_in, out_gte_in } = steps;
  let result = typeof (p0 ?? p1 ?? p2) === 'number' ? (p0 ?? 0) + (p1 ?? 0) * score + (p2 ?? 0) * score ** 2 : score;
  if (knots) {
    const segment = knots.slice(1, -1).filter(([x]: [number, number]): boolean => x <= result).length;
    const [[x0, y0], [x1, y1]] = [knots[segment]!, knots[segment + 1]!];
    result = y0 + ((result - x0) * (y1 - y0)) / (x1 - x0);
  }
  if (out_lte_in === 'true') result = Math.min(result, score);
  return out_gte_in === 'true' ? Math.max(result, score) : result;
}

/** Transforms a score where the model has that switched on, and clips it. */
function finish({ score_transform: steps, score_clip: clip }: ModelDict, score: number): number {
  const result = steps?.enabled ? transform(steps, score) : score;
  return clip ? Math.min(clip[1], Math.max(clip[0], result)) : result;
}

export const finalScore = (member: Member, row: readonly number[]): number =>
  finish(member.dict, plainScore(member, row));

/** How far the members of a bootstrap set after the first disagree, as libvmaf works it out. */
export function intervalOf([first, ...others]: readonly Member[], row: readonly number[]): ConfidenceInterval {
  const scores = others.map((member: Member): number => plainScore(member, row));
  const finished = (score: number): number => finish(first!.dict, score);
  const middle = mean(scores);
  const slope = (finished(middle + SLOPE_STEP) - finished(middle - SLOPE_STEP)) / (2 * SLOPE_STEP);
  return {
    bagging: finished(middle),
    stddev: deviation(scores) * slope,
    low: finished(percentile(scores, 2.5)),
    high: finished(percentile(scores, 97.5)),
  };
}
