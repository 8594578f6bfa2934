import { mersenne } from 'pure-rand/generator/mersenne';

/** The rows that NumPy draws with replacement from a seed, so that a bootstrap set equals Netflix's. */
export function drawRows(seed: number, count: number): number[] {
  const generator = mersenne(seed);
  const mask = 2 ** (32 - Math.clz32(count - 1)) - 1;
  const rows: number[] = [];
  while (rows.length < count) {
    const row = generator.next() & mask;
    if (row < count) rows.push(row);
  }
  return rows;
}

/** Draws from the standard normal distribution, by Box and Muller's method. */
export function normalDraws(seed: number): () => number {
  const generator = mersenne(seed);
  const uniform = (): number => ((generator.next() >>> 0) + 0.5) / 2 ** 32;
  return (): number => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}
