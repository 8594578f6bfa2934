import { Fraction } from 'fraction.js';
import type { Slice } from '../ffmpeg/arguments.js';
import { type ProbedStream, ratioValue } from '../ffmpeg/probe.js';
import { damagedSource } from './damage.js';
import type { Opening } from './opening.js';

export interface KeyFrame {
  /** In seconds from the start of its part. */
  readonly time: number;
  readonly position: number;
}

export interface ShapeChange {
  /** In seconds from the start of its part. */
  readonly time: number;
  readonly pixelAspect: number;
}

/** Where a part lies in a transport or programme stream. */
export interface MultiplexPlace {
  readonly slice: Slice;
  /** By the track's id. */
  readonly sound: ReadonlyMap<number, Slice>;
  /** Where decoding can start. A programme stream has none, as its timestamps hold only when it is read from the start. */
  readonly keyFrames: readonly KeyFrame[];
  /** Empty where the shape of its pixels stays the same. */
  readonly shapes: readonly ShapeChange[];
  /** Files were joined inside it, which FFmpeg would take for damage. */
  readonly hasSeams: boolean;
  /** Its pictures are evenly spaced, and counting them times them better than their stamps do. */
  readonly isCounted: boolean;
}

/** A stretch of a source in which timestamps run forward. Only a multiplex has more than one. */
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
  /** It is a part only for the decoder's sake: its timestamps follow on from those before. */
  readonly runsOn?: boolean;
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

/** A length that is whole frames but for the rounding of timestamps is made so, or a loop would repeat or lose one. */
function exactLength({ length, video }: PartContent): Fraction {
  if (!ratioValue(video.r_frame_rate)) return length;
  const frame = new Fraction(video.r_frame_rate!).inverse();
  const whole = length.div(frame).round().mul(frame);
  const rounding = Math.min(2 * (ratioValue(video.time_base) ?? 0), frame.valueOf() / 4);
  return whole.sub(length).abs().valueOf() <= rounding ? whole : length;
}

export function timelineOf(
  path: string,
  contents: readonly PartContent[],
  facts: Pick<Timeline, 'truncated' | 'still' | 'restarts'>,
): Timeline {
  let length = new Fraction(0);
  const [first, ...rest] = contents.map((content: PartContent): Part => {
    const part = { ...content, start: length, length: exactLength(content) };
    length = length.add(part.length);
    return part;
  });
  if (!first) throw damagedSource(path, 0);
  return { ...facts, origin: first.origin, length, parts: [first, ...rest] };
}
