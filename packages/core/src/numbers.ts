/** The numbers from `first` to `last`, both included. */
export interface Span {
  first: number;
  last: number;
}

export const ascending = (a: number, b: number): number => a - b;

export function total(values: readonly number[]): number {
  return values.reduce((sum: number, value: number): number => sum + value, 0);
}

/** NaN for an empty list, as is `median`. */
export function mean(values: readonly number[]): number {
  return total(values) / values.length;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted(ascending);
  return ((sorted[(sorted.length - 1) >> 1] ?? NaN) + (sorted[sorted.length >> 1] ?? NaN)) / 2;
}

/** Unlike `Math.min(...values)`, these two take lists of any length. */
export function least(values: readonly number[]): number {
  return values.reduce((low: number, value: number): number => Math.min(low, value), Infinity);
}

export function greatest(values: readonly number[]): number {
  return values.reduce((high: number, value: number): number => Math.max(high, value), -Infinity);
}

export function rounded(value: number, decimals: number): number {
  // Adding zero turns -0 into 0.
  return Number(value.toFixed(decimals)) + 0;
}

export function numbersIn({ first, last }: Span): number[] {
  return Array.from({ length: Math.max(0, last - first + 1) }, (_: unknown, index: number): number => first + index);
}

/** Joins neighbours that count up by one. */
export function spansOf(numbers: readonly number[]): Span[] {
  const spans: Span[] = [];
  for (const number of numbers) {
    const open = spans.at(-1);
    if (open?.last === number - 1) open.last = number;
    else spans.push({ first: number, last: number });
  }
  return spans;
}

const SPANS_SHOWN = 6;

/** Such as `3, 10-14, 20`, cut short where there are many. */
export function spansText(numbers: readonly number[]): string {
  const spans = spansOf(numbers);
  const shown = spans
    .slice(0, SPANS_SHOWN)
    .map(({ first, last }: Span): string => (first === last ? `${first}` : `${first}-${last}`));
  return [...shown, ...(spans.length > SPANS_SHOWN ? ['...'] : [])].join(', ');
}

export function counted(count: number, noun: string, plural: string = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}
