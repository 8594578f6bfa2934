import { createCipheriv, createHash } from 'node:crypto';

export interface Random {
  bytes(length: number): Buffer;
  /** A whole number from 0 up to, but not including, `limit`. */
  below(limit: number): number;
  pick<Value>(values: readonly Value[]): Value;
  shuffled<Value>(values: readonly Value[]): Value[];
}

/** The key stream of AES-CTR, so that a seed gives the same cases on every machine and version of Node. */
export function seededRandom(seed: number | string): Random {
  const stream = createCipheriv('aes-256-ctr', createHash('sha256').update(String(seed)).digest(), Buffer.alloc(16));
  const bytes = (length: number): Buffer => stream.update(Buffer.alloc(length));
  const below = (limit: number): number => bytes(6).readUIntBE(0, 6) % limit;
  return {
    bytes,
    below,
    pick: <Value>(values: readonly Value[]): Value => values[below(values.length)]!,
    shuffled<Value>(values: readonly Value[]): Value[] {
      const result = [...values];
      for (let last = result.length - 1; last > 0; last--) {
        const other = below(last + 1);
        [result[last], result[other]] = [result[other]!, result[last]!];
      }
      return result;
    },
  };
}
