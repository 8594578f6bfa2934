import { numbersIn, type Point, rounded } from '@wave-mezzanine/core';
import { type ChartPoint, type Series, xyChart } from '@wave-mezzanine/report';
import { figure, type Summary, summaryPage, type Table } from '../tables.js';
import type { BdRateResult } from './bd-rate.js';
import { curveThrough, type RatePoint } from './curves.js';

const SIDES = ['anchor', 'test'] as const;
type Side = (typeof SIDES)[number];
const CURVE_STEPS = 120;

const axesOf = ({ metric }: BdRateResult): { x: string; y: string } =>
  metric ? { x: 'kbit/s', y: metric } : { x: 'rate', y: 'quality' };

export function bdRateSummary(result: BdRateResult): Summary {
  const { bdRate, notes } = result;
  const [{ x, y }, [from, to]] = [axesOf(result), result.qualityRange];
  const percent = `${figure(100 * Math.abs(bdRate), 2)}%`;
  const where = from === to ? `at ${rounded(from, 4)}` : `from ${rounded(from, 4)} to ${rounded(to, 4)}`;
  const listed = (side: Side): Table => [
    [side, x, y],
    ...result[side].map(({ rate, quality, file }: RatePoint, index: number): string[] => [
      file ?? `point ${index + 1}`,
      figure(rate, 2),
      figure(quality, 4),
    ]),
  ];
  return {
    title: `BD-rate: ${bdRate < 0 ? '-' : '+'}${percent}`,
    lines: [
      `The test needs ${percent} ${bdRate < 0 ? 'less' : 'more'} rate than the anchor for the same ${y}, ${where}.`,
    ],
    tables: result.metric ? SIDES.map(listed) : [],
    notes,
  };
}

export function bdRatePage(result: BdRateResult): string {
  const series = SIDES.map((name: Side): Series => {
    const points = result[name];
    const [curve, from, to] = [curveThrough(points, name), points[0]!.quality, points.at(-1)!.quality];
    const line = numbersIn({ first: 0, last: CURVE_STEPS }).map((step: number): Point => {
      const y = from + ((to - from) * step) / CURVE_STEPS;
      return { x: Math.exp(curve.at(y)), y };
    });
    const dots = points.map(({ rate, quality, file = name }: RatePoint): ChartPoint => ({
      x: rate,
      y: quality,
      text: `${file}: ${quality} at ${rate}`,
    }));
    return { name, dots, line };
  });
  return summaryPage('bd-rate', bdRateSummary(result), xyChart({ ...axesOf(result), logX: true }, series));
}
