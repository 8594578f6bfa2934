import { concatBytes, type Fields, readFields, unsupported, writeFields } from '@wave-mezzanine/isobmff';

export const EXTRACTOR_NAL_TYPE = 49;
/** As a `length`, it copies to the end of the sample. As an inline NAL length, it leaves the reader to work that out. */
export const TO_THE_END = 0xffff_ffff;

export const CONSTRUCTORS = { sample: 0, inline: 2 } as const;

/** Bytes that the extractor holds itself: at most 255. */
export interface InlineConstructor {
  readonly type: typeof CONSTRUCTORS.inline;
  readonly data: Uint8Array;
}

/** Bytes of another track's sample. */
export interface SampleConstructor {
  readonly type: typeof CONSTRUCTORS.sample;
  /** Into the track's `scal` references, from 1. */
  readonly trackIndex: number;
  /** How many samples after the one with the same decode time. */
  readonly sampleOffset: number;
  readonly offset: number;
  /** 0 copies the one NAL unit whose length field is at `offset`. */
  readonly length: number;
}

export type Constructor = InlineConstructor | SampleConstructor;

interface Extractor {
  readonly constructors: readonly Constructor[];
}

type AnyConstructor = Omit<InlineConstructor, 'type'> & Omit<SampleConstructor, 'type'> & { type: number };

const syntax =
  (lengthSize: number): ((f: Fields<Extractor>) => void) =>
  (f: Fields<Extractor>): void =>
    f.list('constructors', 'rest', (fields: unknown): void => {
      const one = fields as Fields<AnyConstructor>;
      const type = one.uint('type', 8);
      if (type === CONSTRUCTORS.inline) return void one.bytes('data', one.count('data', 8));
      if (type !== CONSTRUCTORS.sample) throw unsupported(`An extractor has a constructor of type ${type}.`);
      one.uint('trackIndex', 8);
      one.int('sampleOffset', 8);
      one.uint('offset', 8 * lengthSize);
      one.uint('length', 8 * lengthSize);
    });

/** The NAL unit, without its length. It has no emulation prevention. `temporalId` is that of the slice, from 0. */
export function writeExtractor(constructors: readonly Constructor[], temporalId: number = 0): Uint8Array {
  const header = Uint8Array.of(EXTRACTOR_NAL_TYPE << 1, temporalId + 1);
  return concatBytes([header, writeFields(syntax(4), { constructors }, 'extractor')]);
}

export function readExtractor(nal: Uint8Array, lengthSize: number = 4): readonly Constructor[] {
  return readFields(syntax(lengthSize), nal.subarray(2), 'extractor').constructors;
}

/**
 * The extractor of one slice that serves every quality of a tile. `header` is the merged slice's NAL and slice header,
 * and the slice's data runs from `offset` to the end of the tile's sample.
 */
export function sliceExtractor(header: Uint8Array, trackIndex: number, offset: number): Uint8Array {
  return writeExtractor(
    [
      { type: CONSTRUCTORS.inline, data: concatBytes([new Uint8Array(4).fill(0xff), header]) },
      { type: CONSTRUCTORS.sample, trackIndex, sampleOffset: 0, offset, length: TO_THE_END },
    ],
    (header[1]! & 7) - 1,
  );
}
