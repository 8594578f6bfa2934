import type { Fields } from '../bits/fields.js';
import { FORMAT_LIMITS, withinLimit } from '../errors.js';
import { defineFullBox, type FullBoxHead } from './box.js';
import { timeBits } from './movie-boxes.js';

export const TFHD = {
  baseOffset: 0x1,
  descriptionIndex: 0x2,
  duration: 0x8,
  size: 0x10,
  sampleFlags: 0x20,
  baseIsMoof: 0x2_0000,
} as const;

export const TRUN = {
  dataOffset: 0x1,
  firstSampleFlags: 0x4,
  duration: 0x100,
  size: 0x200,
  sampleFlags: 0x400,
  compositionOffset: 0x800,
} as const;

/** A sync sample depends on no other. Any other sample does, and has the `nonSync` bit. */
export const SAMPLE_FLAGS = { sync: 0x0200_0000, dependent: 0x0101_0000, nonSync: 0x1_0000 } as const;

/** What holds for each sample that does not say otherwise. */
export interface SampleDefaults {
  readonly descriptionIndex?: number | undefined;
  readonly duration?: number | undefined;
  readonly size?: number | undefined;
  readonly sampleFlags?: number | undefined;
}

const DEFAULTS = ['descriptionIndex', 'duration', 'size', 'sampleFlags'] as const;

export const trex = defineFullBox('trex', (f: Fields<SampleDefaults & { trackId: number }>): void => {
  f.uint('trackId', 32);
  for (const key of DEFAULTS) f.uint(key, 32);
});

export const mehd = defineFullBox('mehd', (f: Fields<{ duration: number }>, head: FullBoxHead): void => {
  f.uint('duration', timeBits(head));
});

export const mfhd = defineFullBox('mfhd', (f: Fields<{ sequenceNumber: number }>): void => {
  f.uint('sequenceNumber', 32);
});

export const tfhd = defineFullBox(
  'tfhd',
  (f: Fields<SampleDefaults & { trackId: number; baseOffset?: number }>, { flags }: FullBoxHead): void => {
    f.uint('trackId', 32);
    if (flags & TFHD.baseOffset) f.uint('baseOffset', 64);
    for (const key of DEFAULTS) if (flags & TFHD[key]) f.uint(key, 32);
  },
);

export const tfdt = defineFullBox('tfdt', (f: Fields<{ decodeTime: number }>, head: FullBoxHead): void => {
  f.uint('decodeTime', timeBits(head));
});

export interface RunEntry {
  readonly duration?: number;
  readonly size?: number;
  readonly sampleFlags?: number;
  readonly compositionOffset?: number;
}

export interface TrackRun {
  readonly count: number;
  readonly dataOffset?: number;
  readonly firstSampleFlags?: number | undefined;
  /** Absent where the flags give a sample no field of its own. */
  readonly entries?: readonly RunEntry[];
}

const ENTRY_FIELDS = TRUN.duration | TRUN.size | TRUN.sampleFlags | TRUN.compositionOffset;

export const trun = defineFullBox('trun', (f: Fields<TrackRun>, { version, flags }: FullBoxHead): void => {
  const count = withinLimit(f.uint('count', 32), FORMAT_LIMITS.maxSamplesInFragment, 'samples in a fragment');
  if (flags & TRUN.dataOffset) f.int('dataOffset', 32);
  if (flags & TRUN.firstSampleFlags) f.uint('firstSampleFlags', 32);
  if (!(flags & ENTRY_FIELDS)) return;
  f.list('entries', count, (entry: Fields<RunEntry>): void => {
    for (const key of ['duration', 'size', 'sampleFlags'] as const) if (flags & TRUN[key]) entry.uint(key, 32);
    if (flags & TRUN.compositionOffset) entry[version === 0 ? 'uint' : 'int']('compositionOffset', 32);
  });
});
