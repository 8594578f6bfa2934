import type { Fields } from '../bits/fields.js';
import { defineFullBox } from './box.js';

export interface Run {
  readonly count: number;
  readonly value: number;
}

export const stts = defineFullBox('stts', (f: Fields<{ runs: readonly Run[] }>): void =>
  f.list('runs', f.count('runs', 32), (run: Fields<Run>): void => {
    run.uint('count', 32);
    run.uint('value', 32);
  }),
);

/** Writers put negative offsets in version 0 too, so both versions are read as signed. */
export const ctts = defineFullBox('ctts', (f: Fields<{ runs: readonly Run[] }>): void =>
  f.list('runs', f.count('runs', 32), (run: Fields<Run>): void => {
    run.uint('count', 32);
    run.int('value', 32);
  }),
);

export interface ChunkRun {
  readonly firstChunk: number;
  readonly samplesInChunk: number;
  readonly descriptionIndex: number;
}

export const stsc = defineFullBox('stsc', (f: Fields<{ runs: readonly ChunkRun[] }>): void =>
  f.list('runs', f.count('runs', 32), (run: Fields<ChunkRun>): void => {
    run.uint('firstChunk', 32);
    run.uint('samplesInChunk', 32);
    run.uint('descriptionIndex', 32);
  }),
);

export const stsz = defineFullBox(
  'stsz',
  (f: Fields<{ size: number; count: number; sizes?: readonly number[] }>): void => {
    const [size, count] = [f.uint('size', 32), f.uint('count', 32)];
    if (size === 0) f.uints('sizes', count, 32);
  },
);

export const stco = defineFullBox('stco', (f: Fields<{ offsets: readonly number[] }>): void =>
  f.uints('offsets', f.count('offsets', 32), 32),
);

export const co64 = defineFullBox('co64', (f: Fields<{ offsets: readonly number[] }>): void =>
  f.uints('offsets', f.count('offsets', 32), 64),
);

export const stss = defineFullBox('stss', (f: Fields<{ numbers: readonly number[] }>): void =>
  f.uints('numbers', f.count('numbers', 32), 32),
);
