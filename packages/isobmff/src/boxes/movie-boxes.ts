import type { Fields } from '../bits/fields.js';
import { type Box, childBoxes, defineBox, defineFullBox, type FullBoxHead } from './box.js';

/** Times have 64 bits in version 1 of a box. */
export const timeBits = ({ version }: FullBoxHead): number => (version === 1 ? 64 : 32);
/** 1 in 16.16 fixed point. */
export const FIXED_ONE = 0x1_0000;
const UNITY_MATRIX = [FIXED_ONE, 0, 0, 0, FIXED_ONE, 0, 0, 0, 0x4000_0000];
/** "und", five bits a letter. */
const NO_LANGUAGE = 0x55c4;

export interface Brands {
  readonly major: string;
  readonly minorVersion?: number;
  readonly compatible: readonly string[];
}

function brands(f: Fields<Brands>): void {
  f.fourcc('major');
  f.uint('minorVersion', 32);
  f.fourccs('compatible', 'rest');
}

export const ftyp = defineBox('ftyp', brands);
export const styp = defineBox('styp', brands);

// Fragments carry the duration, so the header's own is passed over and written as 0, like its dates.
export const mvhd = defineFullBox(
  'mvhd',
  (f: Fields<{ timescale: number; nextTrackId: number }>, head: FullBoxHead): void => {
    f.reserved(2 * timeBits(head));
    f.uint('timescale', 32);
    f.reserved(timeBits(head));
    f.reserved(32, FIXED_ONE);
    f.reserved(16, 0x100);
    f.reserved(80);
    for (const entry of UNITY_MATRIX) f.reserved(32, entry);
    f.reserved(192);
    f.uint('nextTrackId', 32);
  },
);

/** The size is as displayed, in 16.16 fixed point. */
export const tkhd = defineFullBox(
  'tkhd',
  (f: Fields<{ trackId: number; volume: number; width: number; height: number }>, head: FullBoxHead): void => {
    f.reserved(2 * timeBits(head));
    f.uint('trackId', 32);
    f.reserved(32 + timeBits(head) + 96);
    f.uint('volume', 16);
    f.reserved(16);
    for (const entry of UNITY_MATRIX) f.reserved(32, entry);
    f.uint('width', 32);
    f.uint('height', 32);
  },
);

export const mdhd = defineFullBox('mdhd', (f: Fields<{ timescale: number }>, head: FullBoxHead): void => {
  f.reserved(2 * timeBits(head));
  f.uint('timescale', 32);
  f.reserved(timeBits(head));
  f.reserved(16, NO_LANGUAGE);
  f.reserved(16);
});

/** The name is UTF-8, and ends with a zero. */
export const hdlr = defineFullBox('hdlr', (f: Fields<{ handler: string; name: Uint8Array }>): void => {
  f.reserved(32);
  f.fourcc('handler');
  f.reserved(96);
  f.bytes('name');
});

export interface Edit {
  /** In the movie's timescale. In a fragmented file, 0 means all that follows. */
  readonly duration: number;
  /** In the track's timescale. -1 is a gap. */
  readonly mediaTime: number;
}

export const elst = defineFullBox('elst', (f: Fields<{ edits: readonly Edit[] }>, head: FullBoxHead): void =>
  f.list('edits', f.count('edits', 32), (edit: Fields<Edit>): void => {
    edit.uint('duration', timeBits(head));
    edit.int('mediaTime', timeBits(head));
    edit.reserved(32, FIXED_ONE);
  }),
);

/** Any box inside `tref`. Give `make` the kind of reference as the type. */
export const trackReference = defineBox('cdsc', (f: Fields<{ trackIds: readonly number[] }>): void =>
  f.uints('trackIds', 'rest', 32),
);

function countedBoxes(f: Fields<{ boxes: readonly Box[] }>): void {
  f.count('boxes', 32);
  childBoxes(f);
}

export const dref = defineFullBox('dref', countedBoxes);
export const stsd = defineFullBox('stsd', countedBoxes);
export const vmhd = defineFullBox('vmhd', (f: Fields<object>): void => f.reserved(64));
export const smhd = defineFullBox('smhd', (f: Fields<object>): void => f.reserved(32));
export const nmhd = defineFullBox<object>('nmhd', (): void => undefined);
export const dataUrl = defineFullBox<object>('url ', (): void => undefined);
