import type { Fields } from '../bits/fields.js';
import { type Box, childBoxes, defineBox, defineFullBox } from './box.js';
import { FIXED_ONE } from './movie-boxes.js';

export interface VisualSampleEntry {
  readonly width: number;
  readonly height: number;
  readonly boxes: readonly Box[];
}

/** The layout of `avc1`, `hvc1`, `encv`, `resv` and their like. Give `make` the type. */
export const visualSampleEntry = defineBox('avc1', (f: Fields<VisualSampleEntry>): void => {
  // The one data reference.
  f.reserved(64, 1);
  f.reserved(128);
  f.uint('width', 16);
  f.uint('height', 16);
  // 72 dots an inch both ways, one frame a sample, no compressor's name, and colour with no alpha.
  f.reserved(32, 72 * FIXED_ONE);
  f.reserved(32, 72 * FIXED_ONE);
  f.reserved(48, 1);
  f.reserved(256);
  f.reserved(32, 0x0018_ffff);
  childBoxes(f);
});

export interface AudioSampleEntry {
  readonly channels: number;
  readonly sampleRate: number;
  readonly boxes: readonly Box[];
  /** QuickTime's versions 1 and 2 have more fields. */
  readonly version?: number;
  readonly quickTime?: Uint8Array;
}

/** The layout of `mp4a`, `enca` and their like. */
export const audioSampleEntry = defineBox('mp4a', (f: Fields<AudioSampleEntry>): void => {
  f.reserved(64, 1);
  const version = f.uint('version', 16);
  f.reserved(48);
  f.uint('channels', 16);
  f.reserved(16, 16);
  f.reserved(32);
  f.uint('sampleRate', 16);
  f.reserved(16);
  if (version > 0) f.bytes('quickTime', version === 1 ? 16 : 36);
  childBoxes(f);
});

/** A pixel's shape. */
export const pasp = defineBox('pasp', (f: Fields<{ width: number; height: number }>): void => {
  f.uint('width', 32);
  f.uint('height', 32);
});

/** The code points of ITU-T H.273. */
export interface ColourCodes {
  readonly primaries: number;
  readonly transfer: number;
  readonly matrix: number;
}

export const colr = defineBox(
  'colr',
  (f: Fields<Partial<ColourCodes> & { kind: string; fullRange?: boolean; rest?: Uint8Array }>): void => {
    const kind = f.fourcc('kind');
    if (kind === 'nclx' || kind === 'nclc')
      for (const key of ['primaries', 'transfer', 'matrix'] as const) f.uint(key, 16);
    if (kind === 'nclx') {
      f.flag('fullRange');
      f.reserved(7);
    }
    f.bytes('rest');
  },
);

/** `mdcv` and SEI 137 have this one layout. */
export const mdcv = defineBox(
  'mdcv',
  (f: Fields<{ chromaticities: readonly number[]; luminances: readonly number[] }>): void => {
    // x and y of green, blue, red and white, and then the most and the least light.
    f.uints('chromaticities', 8, 16);
    f.uints('luminances', 2, 32);
  },
);

/** `clli` and SEI 144 have this one layout. */
export const clli = defineBox('clli', (f: Fields<{ maxContent: number; maxAverage: number }>): void => {
  f.uint('maxContent', 16);
  f.uint('maxAverage', 16);
});

/** The type that a protected or restricted entry had before. */
export const frma = defineBox('frma', (f: Fields<{ format: string }>): void => {
  f.fourcc('format');
});

/** `csch` has the same layout. */
export const schm = defineFullBox(
  'schm',
  (f: Fields<{ scheme: string; schemeVersion: number; uri?: Uint8Array }>): void => {
    f.fourcc('scheme');
    f.uint('schemeVersion', 32);
    f.bytes('uri');
  },
);
