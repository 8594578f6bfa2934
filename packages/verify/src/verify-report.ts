import type {
  Calibration,
  Check,
  Drift,
  Join,
  Limits,
  RefreshRate,
  Stall,
  StartUp,
  Unchecked,
} from './playback-report.js';

/** What can be wrong with a file. Later releases may add more. */
export type FaultKind =
  | 'no-annotations'
  | 'damaged'
  | 'missing'
  | 'repeated'
  | 'out-of-order'
  | 'unreadable'
  | 'bit-pattern'
  | 'qr-position'
  | 'timecode'
  | 'av-offset'
  | 'beep-missing'
  | 'flash-missing'
  | 'noise-missing'
  | 'noise-out-of-place'
  | 'metadata'
  | 'av-unchecked'
  | 'start-up';

/** One thing that is wrong, at one place. */
export interface Fault {
  /** A stable name for what is wrong. */
  readonly kind: FaultKind;
  /** For people. It may quote text from the file. */
  readonly message: string;
  /** In seconds from the start of the file. Absent for a fault of the whole file. */
  readonly time?: number | undefined;
  /** The numbers of the frames concerned, where they are known. */
  readonly frames?: readonly number[] | undefined;
}

/** Which frames were shown. The lists hold frame numbers. */
export interface FrameTally {
  /** How many there should be. */
  readonly expected: number;
  /** How many distinct frame numbers were read. */
  readonly seen: number;
  /** How many fell between the pictures of a file whose rate is lower than the content's. They are no fault. */
  readonly skipped: number;
  /** Never shown. */
  readonly missing: readonly number[];
  /** Shown for longer than the two rates explain. */
  readonly repeated: readonly number[];
  /** Shown away from their place in the sequence. */
  readonly outOfOrder: readonly number[];
  /** A picture stood in their place, and its QR code could not be read. */
  readonly unreadable: readonly number[];
}

/** A stretch of a file with one label and one frame rate. */
export interface Section {
  /** From the QR code. Null where there is none. */
  readonly label: string | null;
  /** The content's, as its annotations give it. */
  readonly frameRate: number;
  /** The file's pictures a second in this stretch. */
  readonly pictureRate: number;
  /** In seconds from the start of the file. */
  readonly startTime: number;
  /** In seconds from the start of the file. */
  readonly endTime: number;
  /** The lowest frame number read. */
  readonly firstFrame: number;
  /** The highest frame number read. */
  readonly lastFrame: number;
  /** Whether frame 1 is there and green. */
  readonly startIndicator: boolean;
  /** Whether the last frame read is red. */
  readonly endIndicator: boolean;
  /** How many places the QR code moves among. Null where its position was not checked. */
  readonly qrPositions: number | null;
  /** Whether a bit pattern was read. */
  readonly bitPattern: boolean;
  /** Its frames. */
  readonly frames: FrameTally;
}

/** How far one beep is from its flash. */
export interface OffsetSample {
  /** The middle of the flash, in seconds from the start of the file. */
  readonly time: number;
  /** Positive where the sound is late. */
  readonly offsetMs: number;
}

/** The offset between flashes and beeps, in milliseconds, positive where the sound is late. */
export interface AvOffset {
  /** The lowest. */
  readonly min: number;
  /** The middle one. */
  readonly median: number;
  /** The highest. */
  readonly max: number;
  /** The larger of the limits for early and for late sound. `allowed` is what was applied. */
  readonly limit: number;
  /** The most that a recording's measurement can differ from the player's own offset. 0 for a file. */
  readonly uncertainty: number;
  /** The lowest and the highest offset that are no fault. */
  readonly allowed: Readonly<Record<'min' | 'max', number>>;
  /** Null with fewer than three measurements. */
  readonly drift: Drift | null;
  /** Each measurement, in order. */
  readonly samples: readonly OffsetSample[];
}

/** The 20 ms pieces of the reference noise. They count from 0, and go on counting where the noise loops. */
export interface NoiseTally {
  /** How many there should be. */
  readonly expected: number;
  /** How many of those were heard. */
  readonly found: number;
  /** Never heard. */
  readonly missing: readonly number[];
  /** Heard out of order, twice, or late after a gap. */
  readonly outOfPlace: readonly number[];
}

/** What `verify` found in one file. */
export interface VerifyReport {
  /** The file, as it was given. */
  readonly path: string;
  /** Whether there is no fault. */
  readonly ok: boolean;
  /** What the verdict rests on. */
  readonly checked: readonly Check[];
  /** What it says nothing about, and why. */
  readonly unchecked: readonly Unchecked[];
  /** What the file was held to. */
  readonly limits: Limits;
  /** What read the QR codes. */
  readonly reader: 'default' | 'zbar';
  /** A `file` has the content's own frames, filling the picture. A `recording` has another rate or framing. */
  readonly kind: 'file' | 'recording';
  /** In seconds. */
  readonly duration: number;
  /** The frames of all sections together. */
  readonly frames: FrameTally;
  /** Null where it could not be measured. `unchecked` then says why. */
  readonly avOffsetMs: AvOffset | null;
  /** Null unless a reference noise was given. */
  readonly noise: NoiseTally | null;
  /** The JSON file that was checked. Null where there is none. */
  readonly metadataPath: string | null;
  /** One, and one more for each change of label or rate. */
  readonly sections: readonly Section[];
  /** The changes of label, rate or size across which the content runs on. */
  readonly switches: readonly Join[];
  /** The changes to other content. */
  readonly splices: readonly Join[];
  /** In order of time. */
  readonly stalls: readonly Stall[];
  /** Null for a file, and for a recording that began after playback did. */
  readonly startUp: StartUp | null;
  /** Null where it was not given, and the cadence does not make it plain. */
  readonly refreshRate: RefreshRate | null;
  /** What was taken off the A/V offset. Null where none was given. */
  readonly calibration: Calibration | null;
  /** In order of time. */
  readonly faults: readonly Fault[];
  /** What would be faults, but is within the limits. */
  readonly tolerated: readonly Fault[];
  /** What else is worth knowing. These are no faults. */
  readonly notes: readonly string[];
}
