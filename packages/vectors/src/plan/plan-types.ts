import type { FrameRate, Size } from '@wave-mezzanine/core';
import type { FamilyName } from '../families.js';
import type { Row } from '../matrix/row.js';
import type { SampleEntryName, VideoBrand } from '../profiles.js';

export type Scheme = 'cenc' | 'cbcs';
export type FragmentType = 'duration' | 'pframes' | 'every_frame';

interface TrackSettings {
  /** `cmfc` or `cmf2`. */
  readonly structure: string;
  /** In kilobits a second. */
  readonly bitrate: number;
  /** In seconds. Absent where the row says -1. */
  readonly duration: number | undefined;
  readonly timescale: number;
  /** In that timescale. */
  readonly frameDuration: number;
  readonly segmentFrames: number;
  /** How many frames each `moof` has. */
  readonly chunkFrames: number;
}

export interface VideoSettings extends TrackSettings {
  readonly kind: 'video';
  readonly brand: VideoBrand;
  readonly prefix: string;
  /** The mezzanine's name, up to its duration. */
  readonly stem: string;
  readonly mezzanineSize: Size;
  /** As coded. */
  readonly size: Size;
  readonly pixelShape: Size;
  readonly frameRate: FrameRate;
  readonly sampleEntry: SampleEntryName;
  readonly fragmentType: FragmentType;
  readonly pictureTiming: boolean;
  readonly vuiTiming: boolean;
  readonly hlgSei: boolean;
}

export interface AudioSettings extends TrackSettings {
  readonly kind: 'audio';
  readonly brand: string;
  /** Such as `PN01`. */
  readonly noise: string;
  readonly editList: boolean;
  readonly runVersion: number;
}

export type Settings = VideoSettings | AudioSettings;

interface Planned {
  /** What `only` knows it by. */
  readonly id: string;
  /** Its folder under the output, without the date, such as `cfhd_sets/15_30_60/t1`. */
  readonly home: string;
  /** Its group in `database.json`. */
  readonly group: string;
  readonly family: FamilyName | undefined;
}

export interface PlannedTrack extends Planned {
  readonly kind: 'track';
  readonly row: Row;
  readonly settings: Settings;
  readonly scheme: Scheme | undefined;
  /** Whether each segment is cut into several files. */
  readonly isChunked: boolean;
  /** The vector whose samples it takes, in place of an encode of its own. */
  readonly original?: PlannedTrack | undefined;
}

export interface PlannedSet extends Planned {
  readonly kind: 'set';
  readonly members: readonly PlannedTrack[];
}

export interface UnmadeRow extends Planned {
  readonly kind: 'unmade';
  readonly row: Row;
  readonly reason: string;
}

export type Makeable = PlannedTrack | PlannedSet;
export type PlanEntry = Makeable | UnmadeRow;

export const nameOf = ({ home }: PlanEntry): string => home.slice(home.lastIndexOf('/') + 1);

/** The vectors that must be whole before this one is made. */
export function needsOf(entry: PlanEntry): readonly PlannedTrack[] {
  if (entry.kind === 'set') return entry.members;
  return entry.kind === 'track' && entry.original ? [entry.original] : [];
}
