import type { Fields } from '../bits/fields.js';
import { type BoxDefinition, defineFullBox, type FullBox, type FullBoxHead } from './box.js';
import { timeBits } from './movie-boxes.js';

export interface TrackEncryption {
  /** Of each `cryptBlocks + skipBlocks` blocks of 16 bytes, the first `cryptBlocks` are encrypted. 0 and 0 mean all. */
  readonly cryptBlocks: number;
  readonly skipBlocks: number;
  readonly isProtected: number;
  /** Of each sample's own IV. 0 where all share `constantIv`. */
  readonly ivSize: number;
  readonly keyId: Uint8Array;
  readonly constantIv?: Uint8Array | undefined;
}

export const tenc = defineFullBox('tenc', (f: Fields<TrackEncryption>): void => {
  f.reserved(8);
  f.uint('cryptBlocks', 4);
  f.uint('skipBlocks', 4);
  const [isProtected, ivSize] = [f.uint('isProtected', 8), f.uint('ivSize', 8)];
  f.bytes('keyId', 16);
  if (isProtected === 1 && ivSize === 0) f.bytes('constantIv', f.count('constantIv', 8));
});

export const pssh = defineFullBox(
  'pssh',
  (
    f: Fields<{ systemId: Uint8Array; keyIds?: readonly Uint8Array[]; data?: Uint8Array }>,
    { version }: FullBoxHead,
  ): void => {
    f.bytes('systemId', 16);
    if (version > 0)
      f.values('keyIds', f.count('keyIds', 32), (id: Fields<{ item: Uint8Array }>): unknown => id.bytes('item', 16));
    f.bytes('data', f.count('data', 32));
  },
);

/** Some bytes left clear, and then some protected. */
export interface Subsample {
  readonly clear: number;
  readonly protected: number;
}

export interface SampleEncryption {
  /** Empty where the track has a constant one. */
  readonly iv: Uint8Array;
  /** Absent where the whole sample is protected. */
  readonly subsamples?: readonly Subsample[] | undefined;
}

export const SENC_SUBSAMPLES = 0x2;

type SampleEncryptions = { readonly count: number; readonly samples?: readonly SampleEncryption[] };

/** This box does not say how long its IVs are: `tenc` does. It has no `samples` where they would be empty. */
export function senc(ivSize: number): BoxDefinition<SampleEncryptions & FullBox> {
  return defineFullBox('senc', (f: Fields<SampleEncryptions>, { flags }: FullBoxHead): void => {
    const count = f.uint('count', 32);
    if (ivSize === 0 && !(flags & SENC_SUBSAMPLES)) return;
    f.list('samples', count, (sample: Fields<SampleEncryption>): void => {
      sample.bytes('iv', ivSize);
      if (!(flags & SENC_SUBSAMPLES)) return;
      sample.list('subsamples', sample.count('subsamples', 16), (part: Fields<Subsample>): void => {
        part.uint('clear', 16);
        part.uint('protected', 32);
      });
    });
  });
}

export const saiz = defineFullBox(
  'saiz',
  (f: Fields<{ size: number; count: number; sizes?: readonly number[] }>, { flags }: FullBoxHead): void => {
    if (flags & 1) f.reserved(64);
    const [size, count] = [f.uint('size', 8), f.uint('count', 32)];
    if (size === 0) f.uints('sizes', count, 8);
  },
);

export const saio = defineFullBox('saio', (f: Fields<{ offsets: readonly number[] }>, head: FullBoxHead): void => {
  if (head.flags & 1) f.reserved(64);
  f.uints('offsets', f.count('offsets', 32), timeBits(head));
});
