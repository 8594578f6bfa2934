import { type JobControls, least, mean, rounded } from '@wave-mezzanine/core';
import { type Host, MIN_MS_SSIM_SIDE, MIN_VMAF_SIDE, type Request } from './measure/libvmaf.js';
import { type Feed, measure, type Row } from './measure/measuring.js';
import { plainMeasurer } from './measure/plain-metrics.js';
import { type Measured, runLibvmaf } from './measure/run-libvmaf.js';
import { columnName, columnOf } from './model/feature-columns.js';
import { intervalOf, type Member } from './model/predictor.js';
import { measurePairs, type SentPairs } from './pairing/send-pairs.js';
import type { PictureFormat } from './pictures/picture-format.js';
import type { Comparison } from './pictures/picture-source.js';
import { eachMetric, harmonicMean, type Metric, METRICS } from './pooling.js';
import type { Settings } from './quality-options.js';
import type { ConfidenceInterval, FrameQuality, PooledScore, QualityReport } from './quality-report.js';

/** The settings of a job, and the libvmaf that does it. */
export interface Scoring extends Settings, Pick<Request, 'crowded'> {
  readonly host: Host | undefined;
}

/** A report, and what its page needs to show pictures of the distorted file. */
export interface ScoredPair {
  readonly report: QualityReport;
  readonly distortedInput: readonly string[];
}

const [VMAF, PSNR, , MS_SSIM] = METRICS;
/** As many as libvmaf logs. */
const DECIMALS = 6;

/** Uses libvmaf for as many of the metrics as fit the pictures, and else FFmpeg's own filters. */
async function measureMetrics(
  { host, model, metrics, crowded = false }: Scoring,
  format: PictureFormat,
  signal: AbortSignal | undefined,
  feed: Feed,
): Promise<Measured> {
  const side = Math.min(format.size.width, format.size.height);
  if (!host || side < MIN_VMAF_SIDE) {
    const reason = host
      ? `libvmaf needs pictures of at least ${MIN_VMAF_SIDE} pixels a side`
      : 'Neither FFmpeg nor an embedded ffprobe has libvmaf 2 or later';
    return {
      rows: await measure(plainMeasurer(format), format, signal, feed),
      notes: [`${reason}, so there is no VMAF or MS-SSIM, and PSNR and SSIM are FFmpeg's own.`],
    };
  }
  const fitting = metrics.filter((metric: Metric): boolean => metric !== MS_SSIM || side >= MIN_MS_SSIM_SIDE);
  // libvmaf logs no frames unless it has something to compute.
  const features = (fitting.length > 0 ? fitting : [PSNR]).flatMap(({ extractor }: Metric): string[] =>
    extractor ? [extractor] : [],
  );
  const request = { model: metrics.includes(VMAF) ? model : undefined, features, crowded };
  const { rows, notes } = await runLibvmaf(host, request, format, signal, feed);
  const tooSmall = `MS-SSIM needs pictures of at least ${MIN_MS_SSIM_SIDE} pixels a side.`;
  return { rows, notes: fitting.length < metrics.length ? [tooSmall, ...notes] : notes };
}

function eachBound(value: (key: keyof ConfidenceInterval) => number): ConfidenceInterval {
  const of = (key: keyof ConfidenceInterval): number => rounded(value(key), DECIMALS);
  return { bagging: of('bagging'), stddev: of('stddev'), low: of('low'), high: of('high') };
}

function frameInterval(members: readonly Member[], row: Row): ConfidenceInterval {
  const { feature_names: names, feature_opts_dicts: options } = members[0]!.dict;
  const features = names.map(
    (name: string, index: number): number => row[columnOf(row, columnName(name), options?.[index])]!,
  );
  const interval = intervalOf(members, features);
  return eachBound((key: keyof ConfidenceInterval): number => interval[key]);
}

function scoresOf(
  row: Row,
  { metrics, model: { members } }: Settings,
): Omit<FrameQuality, keyof SentPairs['pairs'][0]> {
  const features = { ...row };
  for (const { column } of METRICS) delete features[column];
  const scores = eachMetric((metric: Metric): number | null =>
    metrics.includes(metric) && Number.isFinite(row[metric.column]) ? row[metric.column]! : null,
  );
  return {
    ...scores,
    features,
    ...(members.length > 1 && scores.vmaf !== null && { interval: frameInterval(members, row) }),
  };
}

function poolFrames(
  frames: readonly FrameQuality[],
  { pool }: Settings,
): Pick<QualityReport, 'aggregate' | 'pool' | 'interval' | 'pooled'> {
  const over = <Value>({ key }: Metric, of: (scores: readonly number[]) => Value): Value | null => {
    const scores = frames.flatMap((frame: FrameQuality): number[] => (frame[key] === null ? [] : [frame[key]]));
    return scores.length === 0 ? null : of(scores);
  };
  const chosen = (scores: readonly number[]): number => rounded(pool.of(scores), DECIMALS);
  const usual = (scores: readonly number[]): PooledScore => ({
    mean: rounded(mean(scores), DECIMALS),
    harmonicMean: rounded(harmonicMean(scores), DECIMALS),
    min: least(scores),
  });
  const intervals = frames.flatMap(({ interval }: FrameQuality): ConfidenceInterval[] => (interval ? [interval] : []));
  const bound = (key: keyof ConfidenceInterval): number =>
    pool.of(intervals.map((one: ConfidenceInterval): number => one[key]));
  return {
    aggregate: eachMetric((metric: Metric): number | null => over(metric, chosen)),
    ...(pool.name !== 'mean' && { pool: pool.name }),
    ...(intervals.length > 0 && { interval: eachBound(bound) }),
    pooled: eachMetric((metric: Metric): PooledScore | null => over(metric, usual)),
  };
}

export async function scorePair(comparison: Comparison, settings: Scoring, controls: JobControls): Promise<ScoredPair> {
  const { target } = comparison;
  const [{ video: reference }, { video: distorted }] = comparison.sides;
  const [{ rows, notes }, sent] = await measurePairs(
    comparison,
    settings.pairBy,
    controls,
    (feed: Feed): Promise<Measured> => measureMetrics(settings, target, controls.signal, feed),
  );
  const frames = rows.map((row: Row, index: number): FrameQuality => ({
    ...sent.pairs[index]!,
    ...scoresOf(row, settings),
  }));
  const report = {
    ...{ reference: reference.path, distorted: distorted.path, ...target.size, pixelFormat: target.pixelFormat },
    model: VMAF.column in rows[0]! ? settings.modelName : null,
    pairing: sent.pairing,
    ...poolFrames(frames, settings),
    frames,
    notes: [...notes, ...sent.notes],
  };
  return { report, distortedInput: distorted.input };
}
