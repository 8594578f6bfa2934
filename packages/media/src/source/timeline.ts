import { Fraction } from 'fraction.js';
import type { Slice } from '../ffmpeg/arguments.js';
import type { ProbedStream } from '../ffmpeg/probe.js';
import { damagedSource } from './damage.js';
import type { Opening } from './opening.js';

export interface KeyFrame {
  /** In seconds from the start of its part. */
  readonly time: number;
  readonly position: number;
}

/** Where a part lies in a transport or programme stream. */
export interface MultiplexPlace {
  readonly slice: Slice;
  /** By the track's id. */
  readonly sound: ReadonlyMap<number, Slice>;
  /** Where decoding can start. A programme stream has none, as its timestamps hold only when it is read from the start. */
  readonly keyFrames: readonly KeyFrame[];
  /** Files were joined inside it, which FFmpeg would take for damage. */
  readonly hasSeams: boolean;
}

/** A stretch of a source in which timestamps run forward. Only a joined file has more than one. */
export interface Part extends Opening {
  /** Its place in the source's time. */
  readonly start: Fraction;
  readonly length: Fraction;
  /** The timestamp, in seconds, at which it starts. */
  readonly origin: Fraction;
  /** How much later than its sound the pictures are stamped. AVI has no way to time reordered ones. */
  readonly pictureDelay: Fraction;
  /** How long the last picture lasts, in seconds. */
  readonly lastFrameDuration: number;
  readonly multiplex?: MultiplexPlace;
}

export type PartContent = Omit<Part, 'start'>;

/** Where a source's time lies among its own timestamps. */
export interface Timeline {
  /** The timestamp, in seconds, that a seek of zero means. */
  readonly origin: Fraction;
  /** From the origin to the end of the last picture. Both tracks loop at this length, which keeps them in step. */
  readonly length: Fraction;
  /** They play end to end. */
  readonly parts: readonly [Part, ...Part[]];
  /** The file is cut short, so `length` is only what is left of it. */
  readonly truncated: boolean;
  /** The source is one picture. */
  readonly still: boolean;
  /** Timestamps start again in a container that cannot be read in parts. */
  readonly restarts?: boolean;
}

/** Sound that starts no more than this before the picture is codec delay, and is not worth a frozen frame. */
const CODEC_DELAY_SECONDS = 0.1;

/** The timestamp at which playing starts: the first picture's, or that of sound which comes well before it. */
export function originOf({ video, audio, frame }: Opening, soundMayLead: boolean = true): Fraction {
  const firstTick = frame.best_effort_timestamp ?? video.start_pts ?? 0;
  const videoStart = new Fraction(video.time_base ?? 1).mul(firstTick);
  // A broadcast capture starts with pictures that cannot be decoded; its time starts with the first that can.
  if (!soundMayLead || firstTick > (video.start_pts ?? 0)) return videoStart;
  const soundStart = audio
    .map(({ start_time: start }: ProbedStream): Fraction => (start === undefined ? videoStart : new Fraction(start)))
    .reduce((a: Fraction, b: Fraction): Fraction => (a.lt(b) ? a : b), videoStart);
  return videoStart.sub(soundStart).valueOf() > CODEC_DELAY_SECONDS ? soundStart : videoStart;
}

export function timelineOf(
  path: string,
  contents: readonly PartContent[],
  facts: Pick<Timeline, 'truncated' | 'still' | 'restarts'>,
): Timeline {
  let length = new Fraction(0);
  const [first, ...rest] = contents.map((content: PartContent): Part => {
    const start = length;
    length = length.add(content.length);
    return { ...content, start };
  });
  if (!first) throw damagedSource(path, 0);
  return { ...facts, origin: first.origin, length, parts: [first, ...rest] };
}
