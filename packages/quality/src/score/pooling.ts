import { least, mean, rounded } from '@wave-mezzanine/core';
import type { Metrics, PooledScore } from './quality-report.js';

/** Each metric's name for people, its unit, and how many decimals of it mean something. */
export const METRICS = [
  { key: 'vmaf', name: 'VMAF', unit: '', decimals: 2 },
  { key: 'psnr', name: 'PSNR', unit: ' dB', decimals: 2 },
  { key: 'ssim', name: 'SSIM', unit: '', decimals: 4 },
  { key: 'msSsim', name: 'MS-SSIM', unit: '', decimals: 4 },
] as const;
export type Metric = (typeof METRICS)[number];

export function eachMetric<Value>(value: (key: keyof Metrics) => Value | null): Metrics<Value> {
  return { vmaf: value('vmaf'), psnr: value('psnr'), ssim: value('ssim'), msSsim: value('msSsim') };
}

export function pool(frames: readonly Metrics[]): Metrics<PooledScore> {
  return eachMetric((key: keyof Metrics): PooledScore | null => {
    const scores = frames.flatMap((frame: Metrics): number[] => (frame[key] === null ? [] : [frame[key]]));
    if (scores.length === 0) return null;
    const harmonicMean = 1 / mean(scores.map((score: number): number => 1 / (score + 1))) - 1;
    return { mean: rounded(mean(scores), 6), harmonicMean: rounded(harmonicMean, 6), min: least(scores) };
  });
}
