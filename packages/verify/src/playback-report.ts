/** One side of a switch or a splice. */
export interface JoinSide {
  /** From the QR code. Null where there is none. */
  readonly label: string | null;
  /** The content's. */
  readonly frameRate: number;
  /** Such as `1280x720`: the mezzanine's where a bit pattern tells it, unless only the picture's changed. */
  readonly size: string;
  /** The last frame read before the change, or the first after it. */
  readonly frame: number;
}

/** A change of label, rate or size. */
export interface Join {
  /** In seconds from the start of the file. */
  readonly time: number;
  /** What played before it. */
  readonly from: JoinSide;
  /** What played after it. */
  readonly to: JoinSide;
  /** How far the content's own time jumps, in milliseconds: 0 where it runs on, and negative for an overlap. */
  readonly gapMs: number;
}

/** A frame that stayed, and so made all later frames late. */
export interface Stall {
  /** When the frame appeared, in seconds from the start of the file. */
  readonly time: number;
  /** Its number. */
  readonly frame: number;
  /** How much longer it stayed than it should. */
  readonly durationMs: number;
}

/** How long the content took to start moving. */
export interface StartUp {
  /** Any rest on the first frame counts. */
  readonly delayMs: number;
  /** What it is counted from: the "play" in the status code of WAVE's test runner, or else the recording's start. */
  readonly from: 'play' | 'recording';
}

/** The refresh rate of the screen that was filmed. */
export interface RefreshRate {
  /** Refreshes a second. */
  readonly hertz: number;
  /** Whether it was worked out from the cadence, and not given. */
  readonly inferred: boolean;
}

/** How the A/V offset changes over time. */
export interface Drift {
  /** Positive where the sound gets later. */
  readonly msPerMinute: number;
  /** The most that the errors of the single measurements could add to it or take off. */
  readonly uncertainty: number;
}

/** A camera's own A/V offset. */
export interface Calibration {
  /** Its recording of the calibration clip. */
  readonly path: string;
  /** Positive where it records the sound late. */
  readonly offsetMs: number;
  /** Half of the time between two of its pictures. */
  readonly uncertaintyMs: number;
  /** How many flashes and beeps agreed on it. */
  readonly pairs: number;
}

/** What a file was held to. */
export interface Limits {
  /** Which set they are. `maxAvOffset` replaces the two offsets of either. */
  readonly name: 'strict' | 'wave';
  /** The most that the sound may be early. */
  readonly soundEarlyMs: number;
  /** The most that the sound may be late. */
  readonly soundLateMs: number;
  /** The least share of the beeps that must be within those two. */
  readonly inSyncPercent: number;
  /** For this long at each end, the offset may be anything. */
  readonly syncGraceMs: number;
  /** How many frames may be missing or unreadable, away from the ends, switches and splices. */
  readonly lostFrames: number;
  /** The most that all stalls may add up to. */
  readonly stallMs: number;
  /** The longest start-up delay after the test runner's "play". Null where there is no limit. */
  readonly startUpMs: number | null;
  /** How many 20 ms pieces of noise may be lost at the start, in the middle and at the end. */
  readonly lostNoise: Readonly<Record<'start' | 'middle' | 'end', number>>;
}

/** Something that `verify` can check. Later releases may add more. */
export type Check = 'frames' | 'every-frame' | 'last-frame' | 'av-sync' | 'noise' | 'start-up' | 'metadata';

/** A check that could not be made. */
export interface Unchecked {
  /** Which one. */
  readonly check: Check;
  /** A few words for people. */
  readonly reason: string;
}
