import { type JobControls, parseOptions, parseResolution, type ResolutionInput, type Size } from '@wave-mezzanine/core';
import { askTool, findLibvmaf, locateTool } from '@wave-mezzanine/media';
import { z } from 'zod';
import { bothOf, jobsSchema } from './in-parallel.js';
import type { Host } from './measure/libvmaf.js';
import { checkModel, loadModel, type Model } from './model/load-model.js';
import type { PairBy } from './pairing/choose-pairing.js';
import type { RawOptions } from './pictures/open-video.js';
import { type Metric, type MetricName, METRICS, parseMetric, parsePool, type Pool, type Pooling } from './pooling.js';
import type { Pairing } from './quality-report.js';

/** What `quality` can be told. */
export interface QualityOptions extends RawOptions, JobControls {
  /** `default`, `phone`, `4k`, `neg`, or the path of a model in libvmaf's JSON format. Default: `default`. */
  readonly model?: string | undefined;
  /** The metrics to compute. Default: all four. */
  readonly metrics?: readonly MetricName[] | undefined;
  /** Both videos are scaled to this size, and compared there. Default: the reference's. */
  readonly scoringSize?: ResolutionInput | undefined;
  /** How the frames' scores make the `aggregate`. Default: `mean`. */
  readonly pool?: Pooling | undefined;
  /** Forces one way of pairing pictures. Default: `auto`. */
  readonly pairBy?: Pairing['by'] | 'auto' | undefined;
  /** The most pairs of a batch to score at once. Default: one for each core, up to 8. */
  readonly jobs?: number | undefined;
  /** Writes a self-contained HTML page here. */
  readonly report?: string | undefined;
}

const schema = z.object({
  model: z.string().default('default'),
  metrics: z.array(z.string()).min(1).optional(),
  pool: z.string().optional(),
  pairBy: z.enum(['auto', 'frame-number', 'time', 'order']).default('auto'),
  jobs: jobsSchema,
  report: z.string().optional(),
});

/** What is the same for every pair of a job. */
export interface Settings {
  readonly modelName: string;
  readonly model: Model;
  readonly metrics: readonly Metric[];
  readonly scoringSize: Size | undefined;
  readonly pool: Pool;
  readonly pairBy: PairBy;
  readonly jobs: number;
  readonly report: string | undefined;
}

export async function settle(options: QualityOptions): Promise<Settings> {
  const { model: modelName, metrics: names, pool, ...rest } = parseOptions('quality', schema, options);
  const metrics = names ? [...new Set(names.map(parseMetric))] : METRICS;
  const scoringSize = options.scoringSize === undefined ? undefined : parseResolution(options.scoringSize);
  const settled = { ...rest, report: rest.report, modelName, metrics, scoringSize, pool: parsePool(pool) };
  return { ...settled, model: await loadModel(modelName) };
}

/** Finds the program that has libvmaf, and checks that it can run the model. */
export async function findHost(
  { model, modelName, metrics }: Settings,
  signal?: AbortSignal,
): Promise<Host | undefined> {
  // The search puts this question next, and the answer can come while it waits for FFmpeg's.
  const askFfprobe = async (): Promise<string> => askTool(locateTool('ffprobe').path, '-h', 'filter=libvmaf');
  const [host] = await bothOf(
    findLibvmaf(),
    askFfprobe().catch((): string => ''),
  );
  if (host && metrics.includes(METRICS[0])) await checkModel(host, model, modelName, signal);
  return host;
}
