import { greatest, least, mean } from '@wave-mezzanine/core';

/** How well predictions agree with viewers' scores, once a logistic curve has brought them to the viewers' scale. */
export interface Agreement {
  /** Spearman's rank correlation. 1 means the same order. */
  readonly srcc: number;
  /** Pearson's linear correlation. */
  readonly pcc: number;
  /** The root of the mean squared error, on the viewers' scale. */
  readonly rmse: number;
  /** Kendall's rank correlation, tau-b. */
  readonly kendall: number;
}

type Values = readonly number[];

/** Keeps the least and the greatest label off the ends of the curve, where it is infinitely flat. */
const MARGIN = 0.1;

function covariance(a: Values, b: Values): number {
  const [middleA, middleB] = [mean(a), mean(b)];
  return mean(a.map((value: number, index: number): number => (value - middleA) * (b[index]! - middleB)));
}

const pearson = (a: Values, b: Values): number => covariance(a, b) / Math.sqrt(covariance(a, a) * covariance(b, b));

/** Ties share their mean rank. */
function ranks(values: Values): number[] {
  const [first, last] = [new Map<number, number>(), new Map<number, number>()];
  Float64Array.from(values)
    .sort()
    .forEach((value: number, rank: number): void => {
      if (!first.has(value)) first.set(value, rank);
      last.set(value, rank);
    });
  return values.map((value: number): number => (first.get(value)! + last.get(value)!) / 2);
}

export const spearman = (a: Values, b: Values): number => pearson(ranks(a), ranks(b));

function kendall(a: Values, b: Values): number {
  let [sum, untiedA, untiedB] = [0, 0, 0];
  for (let i = 0; i < a.length; i++) {
    for (let j = 0; j < i; j++) {
      const signA = Math.sign(a[i]! - a[j]!);
      const signB = Math.sign(b[i]! - b[j]!);
      sum += signA * signB;
      untiedA += signA * signA;
      untiedB += signB * signB;
    }
  }
  return sum / Math.sqrt(untiedA * untiedB);
}

/** Netflix's curve from predictions to labels: a straight line is fitted from the labels' logits to the predictions. */
export function logisticMapping(predicted: Values, labels: Values): (prediction: number) => number {
  const [low, high] = [least(labels) - MARGIN, greatest(labels) + MARGIN];
  const logits = labels.map((label: number): number => Math.log((label - low) / (high - label)));
  const slope = covariance(logits, predicted) / covariance(logits, logits);
  const intercept = mean(predicted) - slope * mean(logits);
  return (prediction: number): number => low + (high - low) / (1 + Math.exp(-(prediction - intercept) / slope));
}

export function agreementOf(mapped: Values, labels: Values): Agreement {
  const rmse = Math.sqrt(mean(mapped.map((value: number, index: number): number => (value - labels[index]!) ** 2)));
  return { srcc: spearman(mapped, labels), pcc: pearson(mapped, labels), rmse, kendall: kendall(mapped, labels) };
}
