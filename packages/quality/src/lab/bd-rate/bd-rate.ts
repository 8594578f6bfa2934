import { MezzanineError, parseOptions } from '@wave-mezzanine/core';
import { withReportFile } from '@wave-mezzanine/report';
import { z } from 'zod';
import type { Asset } from '../dataset/assets.js';
import { givenPair, type PairOptions } from '../dataset/given-pair.js';
import { chooseMetric, type MetricOptions } from '../features/video-metric.js';
import { type Job, type MeasuringOptions, startJob } from '../options.js';
import { bdRatePage } from './bd-rate-page.js';
import { readCurveFile } from './curve-file.js';
import { type Curve, curveThrough, LEAST_POINTS, type RatePoint } from './curves.js';
import { listEncodes, measureEncodes } from './encodes.js';

/**
 * One side of the comparison: its points, or a CSV file of them. With a `reference`, it is the encodes instead: their
 * paths, a folder of them, or a text file that lists them.
 */
export type CurveInput = string | readonly RatePoint[] | readonly string[];

/** What `bdRate` can be told. */
export interface BdRateOptions extends MeasuringOptions, MetricOptions, PairOptions {
  /** The video that both sets of encodes were made from. */
  readonly reference?: string | undefined;
  /** Keeps only the points on each curve's convex hull, as where a set holds several resolutions. */
  readonly convexHull?: boolean | undefined;
  /** Leaves out the quality below this. */
  readonly minQuality?: number | undefined;
  /** Leaves out the quality above this. */
  readonly maxQuality?: number | undefined;
  /** Gives the difference at one quality, this many percent of the way through the range, in place of the mean. */
  readonly atPercent?: number | undefined;
}

/** How much more rate one set of encodes needs than another, for the same quality. */
export interface BdRateResult {
  /** As a fraction: -0.2 means that the test needs 20% less than the anchor. */
  readonly bdRate: number;
  /** The metric that scored the encodes. Null where the points were given. */
  readonly metric: string | null;
  /** The least and the greatest quality at which the curves were compared. */
  readonly qualityRange: readonly [number, number];
  /** The points that were used, in rising order. */
  readonly anchor: readonly RatePoint[];
  /** The points that were used, in rising order. */
  readonly test: readonly RatePoint[];
  /** What was converted or left out. */
  readonly notes: readonly string[];
}

const number = z.number().optional();
const schema = z.object({
  reference: z.string().optional(),
  convexHull: z.boolean().optional(),
  minQuality: number,
  maxQuality: number,
  atPercent: z.number().min(0).max(100).optional(),
});
const pointsSchema = z.array(z.object({ rate: z.number(), quality: z.number() }));

interface Sides {
  readonly metric: string | null;
  readonly inputs: readonly string[];
  readonly points: () => Promise<[RatePoint[], RatePoint[]]>;
}

const invalid = (message: string): MezzanineError => new MezzanineError('INVALID_OPTION', message);

function givenSides(anchor: CurveInput, test: CurveInput, { metric, model }: BdRateOptions): Sides {
  if (metric ?? model) throw invalid('A metric or a model needs a reference, against which the encodes are scored.');
  const read = async (input: CurveInput): Promise<RatePoint[]> =>
    typeof input === 'string' ? readCurveFile(input) : parseOptions('bdRate', pointsSchema, input);
  return {
    metric: null,
    inputs: [anchor, test].filter((input: CurveInput): input is string => typeof input === 'string'),
    points: async (): ReturnType<Sides['points']> => [await read(anchor), await read(test)],
  };
}

async function measuredSides(
  anchor: CurveInput,
  test: CurveInput,
  reference: string,
  options: BdRateOptions,
  job: Job,
): Promise<Sides> {
  const metric = await chooseMetric(options, job);
  const list = async (input: CurveInput, name: string): Promise<string[]> => {
    const files =
      typeof input === 'string'
        ? await listEncodes(input, reference)
        : parseOptions('bdRate', z.array(z.string()), input);
    if (files.length < LEAST_POINTS)
      throw invalid(`The ${name} needs ${LEAST_POINTS} or more encodes, and has ${files.length}.`);
    return files;
  };
  const [first, second] = [await list(anchor, 'anchor'), await list(test, 'test')];
  const pairs = [...first, ...second].map((file: string): Asset => givenPair(reference, file, options));
  return {
    metric: metric.name,
    inputs: [...givenSides(anchor, test, {}).inputs, reference, options.model ?? '', ...first, ...second],
    points: async (): ReturnType<Sides['points']> => {
      const points = await measureEncodes(pairs, metric, job);
      return [points.slice(0, first.length), points.slice(first.length)];
    },
  };
}

function compare(
  anchor: Curve,
  test: Curve,
  { minQuality = -Infinity, maxQuality = Infinity, atPercent }: BdRateOptions,
): Pick<BdRateResult, 'bdRate' | 'qualityRange'> {
  const ends = ({ points }: Curve): [number, number] => [points[0]!.quality, points.at(-1)!.quality];
  const [a, b] = [ends(anchor), ends(test)];
  const [from, to] = [Math.max(a[0], b[0], minQuality), Math.min(a[1], b[1], maxQuality)];
  if (from >= to) {
    const within = Number.isFinite(minQuality) || Number.isFinite(maxQuality) ? ' within the given bounds' : '';
    throw invalid(
      `The curves do not overlap${within}: the anchor's quality is ${a.join(' to ')}, and the test's ${b.join(' to ')}.`,
    );
  }
  if (atPercent === undefined)
    return {
      bdRate: Math.expm1((test.integral(from, to) - anchor.integral(from, to)) / (to - from)),
      qualityRange: [from, to],
    };
  const quality = from + ((to - from) * atPercent) / 100;
  return { bdRate: Math.expm1(test.at(quality) - anchor.at(quality)), qualityRange: [quality, quality] };
}

/**
 * The Bjøntegaard delta rate: how much more bit rate the test needs than the anchor for the same quality, on average
 * over the qualities that both reach.
 *
 * @example
 * const result = await bdRate('x264/', 'x265/', { reference: 'mezzanine.mp4', report: 'curves.html' });
 */
export async function bdRate(anchor: CurveInput, test: CurveInput, options: BdRateOptions = {}): Promise<BdRateResult> {
  const job = startJob('bdRate', options);
  const { reference, convexHull } = parseOptions('bdRate', schema, options);
  const { metric, inputs, points } =
    reference === undefined
      ? givenSides(anchor, test, options)
      : await measuredSides(anchor, test, reference, options, job);
  const work = async (): Promise<BdRateResult> => {
    const given = await points();
    const [first, second] = [curveThrough(given[0], 'anchor', convexHull), curveThrough(given[1], 'test', convexHull)];
    const dropped = given.flat().length - first.points.length - second.points.length;
    if (dropped > 0) job.notes.push(`Points that are not on a convex hull, and were left out: ${dropped}.`);
    return { ...compare(first, second, options), metric, anchor: first.points, test: second.points, notes: job.notes };
  };
  return withReportFile(job.report, { inputs, signal: job.signal }, work, bdRatePage);
}
