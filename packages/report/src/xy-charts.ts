import { type Point, rounded } from '@wave-mezzanine/core';
import { type Axis, axisAround, share, ticks } from './charts.js';
import { type Markup, markup } from './markup.js';

export interface ChartPoint extends Point {
  /** Shown when the pointer rests on it. */
  readonly text: string;
  /** A bar reaches this far above and below it. */
  readonly error?: number | undefined;
}

export interface Series {
  readonly name: string;
  readonly dots?: readonly ChartPoint[];
  readonly line?: readonly Point[];
}

const [WIDTH, LEFT, RIGHT, TOP, BOTTOM] = [960, 80, 930, 10, 430];
const [BARS_LEFT, BAR_HEIGHT] = [330, 26];
/** These show on a light page and on a dark one. */
const COLOURS = ['#2f7ed8', '#e07b00', '#2a9d58', '#d6455d', '#9467bd', '#a9744f', '#d669b8', '#17a5b8', '#9a9a1c'];
const MAX_LEGEND_ENTRIES = 20;

/** 1, 2 and 5 times the powers of ten, along an axis of logarithms. A short axis has too few of those. */
function logTicks({ from, to }: Axis): number[] {
  const values: number[] = [];
  for (let power = Math.floor(from); power <= to; power++) {
    values.push(...[1, 2, 5].map((factor: number): number => Number(`${factor}e${power}`)));
  }
  const within = values.filter((value: number): boolean => value >= 10 ** from && value <= 10 ** to);
  return within.length >= 3 ? within : ticks({ from: 10 ** from, to: 10 ** to, unit: '' }, 8);
}

/** Dots and lines against two named axes. A series with no dots is drawn in the text's colour. */
export function xyChart(axes: { x: string; y: string; logX?: boolean }, series: readonly Series[]): Markup {
  const scaled = (x: number): number => (axes.logX ? Math.log10(x) : x);
  const points = series.flatMap(({ dots = [], line = [] }: Series): (Point & { error?: number })[] => [
    ...dots,
    ...line,
  ]);
  const horizontal = axisAround(points.map(({ x }: Point): number => scaled(x)));
  const vertical = axisAround(
    points.flatMap(({ y, error = 0 }: Point & { error?: number }): number[] => [y - error, y + error]),
  );
  const across = (x: number): number => rounded(LEFT + (RIGHT - LEFT) * share(horizontal, scaled(x)), 1);
  const up = (y: number): number => rounded(BOTTOM - (BOTTOM - TOP) * share(vertical, y), 1);
  const rules = [
    ...(axes.logX ? logTicks(horizontal) : ticks(horizontal, 10)).map(
      (x: number): Markup =>
        markup`<path class="rule" d="M${across(x)} ${TOP}V${BOTTOM}"/><text x="${across(x)}" y="${BOTTOM + 16}" text-anchor="middle">${x}</text>`,
    ),
    ...ticks(vertical, 8).map(
      (y: number): Markup =>
        markup`<path class="rule" d="M${LEFT} ${up(y)}H${RIGHT}"/><text x="${LEFT - 8}" y="${up(y) + 4}" text-anchor="end">${y}</text>`,
    ),
  ];
  const colourOf = ({ dots }: Series, index: number): string =>
    dots ? COLOURS[index % COLOURS.length]! : 'var(--faint)';
  const dot = ({ x, y, text, error }: ChartPoint): Markup =>
    markup`${error ? markup`<path d="M${across(x)} ${up(y - error)}V${up(y + error)}"/>` : ''}<circle cx="${across(x)}" cy="${up(y)}" r="4.5"><title>${text}</title></circle>`;
  const drawn = series.map((one: Series, index: number): Markup => {
    const trace = one.line?.map(({ x, y }: Point): string => `${across(x)},${up(y)}`).join(' ');
    return markup`<g class="series" style="color:${colourOf(one, index)}">${trace ? markup`<polyline points="${trace}"/>` : ''}${(one.dots ?? []).map(dot)}</g>`;
  });
  const legend = (series.length > 1 && series.length <= MAX_LEGEND_ENTRIES ? series : []).map(
    (one: Series, index: number): Markup =>
      markup`<span><span style="color:${colourOf(one, index)}">${one.dots ? '●' : '―'}</span> ${one.name}</span>`,
  );
  return markup`<svg role="img" aria-label="${axes.y} against ${axes.x}" viewBox="0 0 ${WIDTH} ${BOTTOM + 44}">${rules}${drawn}
<text x="${(LEFT + RIGHT) / 2}" y="${BOTTOM + 38}" text-anchor="middle">${axes.x}</text>
<text transform="translate(16 ${(TOP + BOTTOM) / 2}) rotate(-90)" text-anchor="middle">${axes.y}</text></svg>
<p class="legend">${legend}</p>`;
}

/** A named bar for each value, either side of zero. */
export function bars(name: string, values: Readonly<Record<string, number>>): Markup {
  const axis = axisAround([0, ...Object.values(values)]);
  const across = (value: number): number => rounded(BARS_LEFT + (RIGHT - BARS_LEFT) * share(axis, value), 1);
  const bottom = TOP + BAR_HEIGHT * Object.keys(values).length;
  const rules = ticks(axis, 8).map(
    (value: number): Markup =>
      markup`<path class="rule" d="M${across(value)} ${TOP}V${bottom}"/><text x="${across(value)}" y="${bottom + 16}" text-anchor="middle">${value}</text>`,
  );
  const rows = Object.entries(values).map(([label, value]: [string, number], index: number): Markup => {
    const [x, y] = [across(Math.min(0, value)), TOP + index * BAR_HEIGHT];
    const width = rounded(across(Math.max(0, value)) - x, 1);
    return markup`<text x="${BARS_LEFT - 10}" y="${y + 17}" text-anchor="end">${label}</text><rect class="${value < 0 ? 'mark' : 'dot'}" x="${x}" y="${y + 4}" width="${width}" height="18"><title>${rounded(value, 4)}</title></rect>`;
  });
  return markup`<svg role="img" aria-label="${name}" viewBox="0 0 ${WIDTH} ${bottom + 24}">${rules}${rows}</svg>`;
}
