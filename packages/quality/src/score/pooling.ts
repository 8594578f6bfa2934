import { ascending, invalidOption, least, mean } from '@wave-mezzanine/core';
import type { Metrics } from './quality-report.js';

/** A metric that can be asked for. */
export type MetricName = 'vmaf' | 'psnr' | 'ssim' | 'ms-ssim';

/** A way to make one score of every frame's. `perc5` is the 5th percentile. */
export type Pooling = 'mean' | 'harmonic-mean' | 'min' | 'median' | `perc${number}`;

/** Each metric's name for people, its unit, how many decimals of it mean something, and libvmaf's names for it. */
export const METRICS = [
  { key: 'vmaf', name: 'VMAF', unit: '', decimals: 2, column: 'vmaf', extractor: undefined },
  { key: 'psnr', name: 'PSNR', unit: ' dB', decimals: 2, column: 'psnr_y', extractor: 'psnr' },
  { key: 'ssim', name: 'SSIM', unit: '', decimals: 4, column: 'float_ssim', extractor: 'float_ssim' },
  { key: 'msSsim', name: 'MS-SSIM', unit: '', decimals: 4, column: 'float_ms_ssim', extractor: 'float_ms_ssim' },
] as const;
export type Metric = (typeof METRICS)[number];

/** People write `MS-SSIM`, `ms_ssim` and `msSsim`. */
const bare = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');

export function parseMetric(name: string): Metric {
  const metric = METRICS.find(({ key }: Metric): boolean => bare(key) === bare(name));
  if (!metric) throw invalidOption('a metric', 'vmaf, psnr, ssim or ms-ssim', name);
  return metric;
}

export function eachMetric<Value>(value: (metric: Metric) => Value | null): Metrics<Value> {
  const [vmaf, psnr, ssim, msSsim] = METRICS;
  return { vmaf: value(vmaf), psnr: value(psnr), ssim: value(ssim), msSsim: value(msSsim) };
}

/** Of the population, or with `lost` as 1, of a sample. */
export function deviation(values: readonly number[], lost: 0 | 1 = 0): number {
  const middle = mean(values);
  return Math.sqrt(
    values.reduce((sum: number, value: number): number => sum + (value - middle) ** 2, 0) / (values.length - lost),
  );
}

/** Interpolates between the two nearest values, as libvmaf and NumPy do. */
export function percentile(values: readonly number[], percent: number): number {
  const sorted = values.toSorted(ascending);
  const place = (percent / 100) * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(place)]!, sorted[Math.ceil(place)]!];
  return below + (above - below) * (place % 1);
}

export const harmonicMean = (scores: readonly number[]): number =>
  1 / mean(scores.map((score: number): number => 1 / (score + 1))) - 1;

export interface Pool {
  readonly name: Pooling;
  readonly of: (scores: readonly number[]) => number;
}

const percentilePool = (name: Pooling, percent: number): Pool => ({
  name,
  of: (scores: readonly number[]): number => percentile(scores, percent),
});

const POOLS: readonly Pool[] = [
  { name: 'mean', of: mean },
  { name: 'harmonic-mean', of: harmonicMean },
  { name: 'min', of: least },
  percentilePool('median', 50),
];

export function parsePool(name: string = 'mean'): Pool {
  const percent = Number(/^p(?:erc)?(\d+(?:\.\d+)?)$/i.exec(name.trim())?.[1]);
  if (percent <= 100) return percentilePool(`perc${percent}`, percent);
  const pool = POOLS.find((known: Pool): boolean => bare(known.name) === bare(name));
  if (!pool) throw invalidOption('the pooling', 'mean, harmonic-mean, min, median or a percentile such as perc5', name);
  return pool;
}
