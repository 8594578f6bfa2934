import { greatest, least, type Point, rounded } from '@wave-mezzanine/core';
import { type Markup, markup } from './markup.js';

export interface Axis {
  readonly from: number;
  readonly to: number;
  readonly unit: string;
}

/** A row of a timeline. */
export interface Lane {
  readonly name: string;
  readonly style: 'band' | 'mark';
  readonly stretches: readonly { readonly from: number; readonly to: number; readonly text: string }[];
}

const [WIDTH, LEFT, RIGHT, TOP, AXIS_HEIGHT] = [960, 130, 930, 10, 24];
const [PLOT_HEIGHT, LANE_HEIGHT] = [170, 24];
const MAX_DOTS = 300;

export const share = ({ from, to }: Axis, value: number): number => (value - from) / (to - from || 1);
const across = (axis: Axis, value: number): number => rounded(LEFT + (RIGHT - LEFT) * share(axis, value), 1);

/** Round values along an axis, about `count` of them. */
export function ticks({ from, to }: Axis, count: number): number[] {
  const rough = (to - from || 1) / count;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor: number): boolean => factor * decade >= rough) ?? 10);
  const values: number[] = [];
  for (let index = Math.ceil(from / step); index * step <= to; index++) values.push(rounded(index * step, 9));
  return values;
}

/** An axis with a little room beyond the least and the greatest value. */
export function axisAround(values: readonly number[], unit: string = ''): Axis {
  const margin = 0.08 * (greatest(values) - least(values)) || 0.5;
  return { from: least(values) - margin, to: greatest(values) + margin, unit };
}

function frame(name: string, axis: Axis, height: number, body: Markup): Markup {
  const bottom = TOP + height;
  const rules = ticks(axis, 8).map((value: number): Markup => {
    const x = across(axis, value);
    return markup`<path class="rule" d="M${x} ${TOP}V${bottom}"/><text x="${x}" y="${bottom + 16}" text-anchor="middle">${value}${axis.unit}</text>`;
  });
  return markup`<svg role="img" aria-label="${name}" viewBox="0 0 ${WIDTH} ${bottom + AXIS_HEIGHT}">${rules}${body}</svg>`;
}

export function timeline(axis: Axis, lanes: readonly Lane[]): Markup {
  const rows = lanes.map(({ name, style, stretches }: Lane, index: number): Markup => {
    const y = TOP + index * LANE_HEIGHT;
    // Of those that would be drawn in the same place, one is enough.
    const boxes = new Map<string, Markup>();
    for (const { from, to, text } of stretches) {
      const x = Math.round(across(axis, from));
      const width = Math.max(3, Math.round(Math.min(RIGHT, across(axis, to)) - x));
      const caption =
        style === 'band' && width > 8 * text.length + 8 ? markup`<text x="${x + 6}" y="${y + 16}">${text}</text>` : '';
      boxes.set(
        `${x} ${width}`,
        markup`<rect class="${style}" x="${x}" y="${y + 3}" width="${width}" height="18"><title>${text}</title></rect>${caption}`,
      );
    }
    return markup`<text x="${LEFT - 10}" y="${y + 16}" text-anchor="end">${name}</text>${[...boxes.values()]}`;
  });
  return frame('Timeline', axis, lanes.length * LANE_HEIGHT, markup`${rows}`);
}

/** The lowest and the highest point of each column of pixels, so that hours of points keep their peaks. */
function thinned(axis: Axis, points: readonly Point[]): Point[] {
  const columns = new Map<number, [low: Point, high: Point]>();
  for (const point of points) {
    const column = Math.round(across(axis, point.x));
    const [low, high] = columns.get(column) ?? [point, point];
    columns.set(column, [point.y < low.y ? point : low, point.y > high.y ? point : high]);
  }
  return [...new Set([...columns.values()].flat())].sort((a: Point, b: Point): number => a.x - b.x);
}

/** A line through `points`. With a `limit`, the values within it either side of zero are shaded. */
export function plot(name: string, axis: Axis, points: readonly Point[], unit: string, limit?: number): Markup {
  const values = [...points.map(({ y }: Point): number => y), ...(limit === undefined ? [] : [-limit, limit])];
  const vertical = axisAround(values, unit);
  const up = (value: number): number => rounded(TOP + PLOT_HEIGHT * (1 - share(vertical, value)), 1);
  const band =
    limit === undefined
      ? ''
      : markup`<rect class="band" opacity="0.7" x="${LEFT}" y="${up(limit)}" width="${RIGHT - LEFT}" height="${up(-limit) - up(limit)}"/>`;
  const rules = ticks(vertical, 5).map(
    (value: number): Markup =>
      markup`<path class="rule" d="M${LEFT} ${up(value)}H${RIGHT}"/><text x="${LEFT - 10}" y="${up(value) + 4}" text-anchor="end">${value}${unit}</text>`,
  );
  const shown = thinned(axis, points);
  const dots = (shown.length > MAX_DOTS ? [] : shown).map(
    ({ x, y }: Point): Markup =>
      markup`<circle class="${Math.abs(y) > (limit ?? Infinity) ? 'mark' : 'dot'}" cx="${across(axis, x)}" cy="${up(y)}" r="2.5"><title>${rounded(y, 4)}${unit} at ${rounded(x, 3)}${axis.unit}</title></circle>`,
  );
  const trace = shown.map(({ x, y }: Point): string => `${across(axis, x)},${up(y)}`).join(' ');
  return frame(name, axis, PLOT_HEIGHT, markup`${band}${rules}<polyline class="trace" points="${trace}"/>${dots}`);
}
