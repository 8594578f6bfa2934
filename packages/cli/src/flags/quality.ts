import type { MetricName, Pooling, QualityOptions } from '@wave-mezzanine/quality';
import type { Command } from 'commander';
import type { OutputFlags } from './common.js';

export const MODEL_HELP = 'default, phone, 4k, neg, or a VMAF model file';
export const POOL_HELP = 'how frames make one score: mean, harmonic-mean, min, median, or a percentile such as perc5';
export const JOBS_HELP = 'the most pairs to score at once (default: one for each core, up to 8)';

export interface QualityFlags extends OutputFlags {
  readonly model: string;
  readonly metrics?: MetricName[];
  readonly scoringSize?: string;
  readonly pool?: Pooling;
  readonly pairBy?: QualityOptions['pairBy'];
  readonly jobs?: number;
  readonly pixelFormat?: string;
  readonly size?: string;
  readonly batch?: string;
  readonly csv?: boolean;
  readonly xml?: boolean;
  readonly report?: string;
}

export const addPairFlags = (command: Command): Command =>
  command
    .option('--scoring-size <WxH>', "scale both videos to this size (default: the reference's)")
    .option('--pixel-format <format>', 'of raw YUV files, such as yuv420p or yuv420p10le')
    .option('--size <WxH>', 'of raw YUV files');
