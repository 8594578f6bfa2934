import { numbersIn, type Span } from '@wave-mezzanine/core';

/** How many runs back the sequence is followed, which keeps the work linear in a file that is all faults. */
const LOOK_BACK = 256;

/**
 * The numbers that are out of order, given the runs in which numbers came. The most numbers that can be read as
 * rising are in order, so one stray frame does not put the blame on all that it jumped. Of two that swapped, the
 * one that came late is blamed.
 */
export function outOfOrder(runs: readonly Span[]): number[] {
  const best: { length: number; previous: number }[] = [];
  let winner = -1;
  runs.forEach(({ first, last }: Span, index: number): void => {
    let choice = { length: last - first + 1, previous: -1 };
    const consider = (previous: number): void => {
      const gained = last - Math.max(runs[previous]!.last, first - 1);
      const length = best[previous]!.length + gained;
      if (gained > 0 && length >= choice.length + Number(choice.previous >= 0)) choice = { length, previous };
    };
    if (winner >= 0 && winner < index - LOOK_BACK) consider(winner);
    for (let previous = Math.max(0, index - LOOK_BACK); previous < index; previous++) consider(previous);
    best.push(choice);
    if (choice.length > (best[winner]?.length ?? 0)) winner = index;
  });

  const inOrderFrom = new Map<number, number>();
  for (let index = winner; index >= 0; index = best[index]!.previous) {
    inOrderFrom.set(index, (runs[best[index]!.previous]?.last ?? -Infinity) + 1);
  }
  return runs.flatMap(({ first, last }: Span, index: number): number[] =>
    numbersIn({ first, last: Math.min(last, (inOrderFrom.get(index) ?? Infinity) - 1) }),
  );
}
