import { Fraction } from 'fraction.js';
import { type JobControls, MezzanineError } from '@wave-mezzanine/core';
import { audioStreams, type ProbedStream, probeFile, type ProbeOptions } from '../ffmpeg/probe.js';
import { headerChanges } from './containers/header-changes.js';
import { readHeader } from './containers/header.js';
import { isMultiplex, readMultiplex } from './containers/multiplex.js';
import { readSinglePart } from './containers/single-part.js';
import { findSequence, type ImageSequence } from './image-sequence.js';
import { probeOpening } from './opening.js';
import { parseReading, type Reading, type SourceReadingOptions } from './reading-options.js';
import type { GivenColour } from './source-colour.js';
import { describePicture, type SourcePicture } from './source-picture.js';
import { type Timeline, timelineOf } from './timeline.js';

/** What is known of a source before any of it is decoded for a job. */
export interface SourceInfo {
  readonly path: string;
  /** FFmpeg's name for the container. */
  readonly container: string;
  readonly video: ProbedStream;
  /** The tracks that belong to the video, or those of `soundFile`. */
  readonly audio: readonly ProbedStream[];
  readonly picture: SourcePicture;
  readonly timeline: Timeline;
  readonly sequence?: ImageSequence & { readonly rate: Fraction };
  /** The times of changes of shape that may not be followed. They are looked for only in a job's source. */
  readonly headerChanges?: readonly number[];
  /** Where the sound comes from, if not from the source itself. */
  readonly soundFile?: { readonly path: string; readonly container: string };
}

const SEQUENCE_RATE = new Fraction(24);

export async function inspectFile(path: string, options: ProbeOptions, colour?: GivenColour): Promise<SourceInfo> {
  const opening = await probeOpening(path, options);
  const container = opening.file.format.format_name;
  const header = await readHeader(path, container);
  const timeline = await (isMultiplex(container)
    ? readMultiplex(path, opening, options.signal)
    : readSinglePart(path, opening, header, options));
  const { parts } = timeline;
  const { audio } = parts.find((part: { audio: readonly unknown[] }): boolean => part.audio.length > 0) ?? parts[0];
  const picture = describePicture(path, parts[0], header.crop, colour);
  return { path, container, video: parts[0].video, audio, picture, timeline };
}

async function inspectSequence(
  path: string,
  sequence: ImageSequence,
  { rate = SEQUENCE_RATE, colour }: Reading,
  signal: AbortSignal | undefined,
): Promise<SourceInfo> {
  const opening = await probeOpening(sequence.files[0]!, { signal });
  const video = { ...opening.video, avg_frame_rate: rate.toFraction(), r_frame_rate: rate.toFraction() };
  const zero = new Fraction(0);
  const length = rate.inverse().mul(sequence.files.length);
  const part = { ...opening, video, origin: zero, pictureDelay: zero, length, lastFrameDuration: 1 / rate.valueOf() };
  return {
    path,
    container: 'image2',
    video,
    audio: [],
    picture: describePicture(path, part, undefined, colour),
    timeline: timelineOf(path, [part], { truncated: false, still: sequence.files.length === 1 }),
    sequence: { ...sequence, rate },
  };
}

async function inspectSound(path: string, signal: AbortSignal | undefined): Promise<Partial<SourceInfo>> {
  const file = await probeFile(path, 'source audio', signal);
  const audio = audioStreams(file);
  if (audio.length > 0) return { audio, soundFile: { path, container: file.format.format_name } };
  throw new MezzanineError('SOURCE_UNSUPPORTED', `"${path}" has no sound.`, {
    remedy: 'Give a file with an audio track.',
  });
}

/** Inspects one video file, and takes it at its word. */
export function inspectSource(path: string, signal?: AbortSignal): Promise<SourceInfo> {
  return inspectFile(path, { signal });
}

/**
 * Inspects what a job is made from: a file or an image sequence, with all that the user says about it. `reach` is the
 * time in it of the job's last frame, where that is known.
 */
export async function inspectJobSource(
  path: string,
  options: SourceReadingOptions & Pick<JobControls, 'signal'>,
  reach: number = Infinity,
): Promise<SourceInfo> {
  const reading = parseReading(options);
  const { signal } = options;
  const sequence = await findSequence(path);
  const inspected = await (sequence
    ? inspectSequence(path, sequence, reading, signal)
    : inspectFile(path, { signal }, reading.colour));
  const source = { ...inspected, headerChanges: await headerChanges(inspected, reach, signal) };
  return reading.soundPath === undefined ? source : { ...source, ...(await inspectSound(reading.soundPath, signal)) };
}

/** About how many pictures a source has. */
export function pictureEstimateOf({ video, timeline, picture }: SourceInfo): number {
  return Number(video.nb_frames) || Math.round(timeline.length.valueOf() * picture.rate);
}

/** The files that are read for a source, and so must not be overwritten. */
export function filesOf({ path, sequence, soundFile }: SourceInfo): string[] {
  return [...(sequence?.files ?? [path]), ...(soundFile ? [soundFile.path] : [])];
}
