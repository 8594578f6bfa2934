import { greatest } from '@wave-mezzanine/core';
import { type ChartPoint, list, markup, type Markup, page, type Series, table } from '@wave-mezzanine/report';
import type { Entry } from './dataset/dataset-schema.js';
import { contentName } from './dataset/read-dataset.js';

/** A heading row, and then the others. */
export type Table = readonly [readonly string[], ...(readonly string[])[]];

/** What a result has to say, in a terminal and on a page alike. */
export interface Summary {
  readonly title: string;
  readonly lines: readonly string[];
  readonly tables: readonly Table[];
  readonly notes: readonly string[];
}

export const figure = (value: number | null, decimals: number = 3): string =>
  value?.toFixed(decimals).replace(/^-(?=[0.]+$)/, '') ?? '-';

/** The first column is of names, and the others are of numbers. */
function tableLines(rows: Table): string[] {
  const widths = rows[0].map((_: string, column: number): number =>
    greatest(rows.map((row: readonly string[]): number => row[column]!.length)),
  );
  const pad = (cell: string, column: number): string =>
    column === 0 ? cell.padEnd(widths[0]!) : cell.padStart(widths[column]!);
  return ['', ...rows.map((row: readonly string[]): string => row.map(pad).join('  '))];
}

export function summaryText({ title, lines, tables, notes }: Summary): string {
  const body = [...lines, ...tables.flatMap(tableLines), ...notes.map((note: string): string => `note: ${note}`)];
  return [title, ...body.map((line: string): string => line && `  ${line}`)].join('\n');
}

export function summaryPage(command: string, { title, lines, tables, notes }: Summary, charts: Markup): string {
  const paragraphs = lines.map((line: string): Markup => markup`<p>${line}</p>`);
  const listed = tables.map(([head, ...rows]: Table): Markup => markup`<div class="wide">${table(head, rows)}</div>\n`);
  return page(`mezzanine lab ${command}`, [
    markup`<section><h2>${title}</h2>${paragraphs}${list(notes, 'note')}\n${charts}\n${listed}</section>`,
  ]);
}

/** One colour for each content. */
export function seriesByContent(entries: readonly Entry[], dots: readonly ChartPoint[]): Series[] {
  const groups = new Map<string, ChartPoint[]>();
  dots.forEach((dot: ChartPoint, index: number): void => {
    const name = contentName(entries[index]!);
    (groups.get(name) ?? groups.set(name, []).get(name)!).push(dot);
  });
  return Array.from(groups, ([name, own]: [string, ChartPoint[]]): Series => ({ name, dots: own }));
}
