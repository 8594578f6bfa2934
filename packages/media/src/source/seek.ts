import type { Fraction } from 'fraction.js';
import { inputArguments } from '../ffmpeg/arguments.js';
import { asStoredArguments } from '../ffmpeg/capabilities.js';
import type { ProbedStream } from '../ffmpeg/probe.js';
import { decodingChecks } from './damage.js';
import { sequenceArguments } from './image-sequence.js';
import type { SourceInfo } from './inspect.js';
import { alphaDecoder, pictureRate } from './source-picture.js';
import type { KeyFrame, Part } from './timeline.js';

/** Decoding starts this much early: for reordered pictures, and for audio codecs to settle. */
const PREROLL_SECONDS = 0.5;
/** After a seek that gave no sure start, the next goes back this many times as far. */
const PREROLL_GROWTH = 8;
/** Containers in which a seek keeps every timestamp. Others are read from their start. */
const INDEXED = /^(mov|matroska|mxf|avi|nut|yuv4mpegpipe|wav)\b/;

/** Before version 7, FFmpeg's H.264 decoder may drop pictures up to one run of B-frames after the key frame of a seek. */
const H264_UNSURE_PICTURES = 17;

/** How many pictures from a key frame on must be decoded, and not shown, after a seek. */
export function settlingPictures({ codec_name: codec, has_b_frames: reorders }: ProbedStream): number {
  return codec === 'h264' && reorders ? H264_UNSURE_PICTURES : 0;
}

/** One stream of a source, opened at or before some time. */
export interface StreamInput {
  readonly path: string;
  readonly args: readonly string[];
  /** The stream, as FFmpeg's maps and filter graphs name it. */
  readonly stream: string;
  /** The timestamp, in seconds, at which the part starts. */
  readonly origin: Fraction;
}

function seekArguments(container: string, origin: Fraction, early: number): string[] {
  if (early <= 0 || !INDEXED.test(container)) return [];
  return ['-seek_timestamp', '1', '-noaccurate_seek', '-ss', (origin.valueOf() + early).toFixed(6)];
}

/** The filters place every frame by its original timestamp. */
const openArguments = (part?: Part): string[] => [...decodingChecks(part?.multiplex?.hasSeams), '-copyts'];

/** A multiplex numbers its streams as it meets them, which depends on where it was opened. */
const nameOf = ({ multiplex }: Part, { id, index }: ProbedStream): string =>
  multiplex ? `0:i:${Number(id)}` : `0:${index}`;

/** Opens a whole file at or before `sourceTime`, by its index where it has one. */
export function indexedInput({ path, container, timeline }: SourceInfo, sourceTime: Fraction): string[] {
  const seek = timeline.still ? [] : seekArguments(container, timeline.origin, sourceTime.valueOf() - PREROLL_SECONDS);
  return [...openArguments(timeline.parts[0]), '-reinit_filter', '0', ...seek, ...inputArguments(path)];
}

/** Input options that give a video's pictures as they are stored, alike with every FFmpeg. */
export async function storedPictureArguments(video: ProbedStream): Promise<string[]> {
  const decoder = alphaDecoder(video);
  return [...(await asStoredArguments()), ...(decoder ? ['-c:v', decoder] : [])];
}

function placeArguments(source: SourceInfo, part: Part, early: number): { args: string[]; hasSought: boolean } {
  if (!part.multiplex) {
    const seek = source.timeline.still ? [] : seekArguments(source.container, part.origin, early);
    return { args: [...seek, ...inputArguments(source.path)], hasSought: seek.length > 0 };
  }
  // A seek in a transport stream lands anywhere, so it is opened at a key frame's first byte.
  const { slice, keyFrames } = part.multiplex;
  const key = keyFrames.findLast(({ time }: KeyFrame): boolean => time <= early) ?? keyFrames[0];
  const args = inputArguments(source.path, { ...slice, start: key?.position ?? slice.start });
  return { args, hasSought: key !== keyFrames[0] };
}

/** Opens a part's pictures before `time`, and further before it for each of the `failedSeeks`. */
export async function pictureInput(
  source: SourceInfo,
  part: Part,
  time: Fraction,
  failedSeeks: number,
): Promise<StreamInput & { readonly hasSought: boolean }> {
  const { path, sequence } = source;
  const options = [
    ...openArguments(part),
    // Filters that started afresh when the picture changes would lose the pictures that they hold.
    ...['-reinit_filter', '0', ...(await storedPictureArguments(part.video))],
    ...(part.x264Build ? ['-x264_build', String(part.x264Build)] : []),
  ];
  const stream = nameOf(part, part.video);
  if (sequence) {
    const index = Math.min(time.mul(sequence.rate).floor().valueOf(), sequence.files.length - 1);
    const args = [...options, ...sequenceArguments(sequence, sequence.rate.toFraction(), index)];
    return { path, args, stream, origin: sequence.rate.inverse().mul(-index), hasSought: false };
  }
  const preroll = PREROLL_SECONDS + settlingPictures(part.video) / pictureRate(part.video);
  const early = time.valueOf() - preroll * PREROLL_GROWTH ** failedSeeks;
  const { args, hasSought } = placeArguments(source, part, early);
  return { path, args: [...options, ...args], stream, origin: part.origin, hasSought };
}

/** Opens one audio track before `time` in a part. */
export function soundInput(source: SourceInfo, part: Part, track: ProbedStream, time: Fraction): StreamInput {
  const { soundFile } = source;
  const { path, container } = soundFile ?? source;
  // Sound before zero is its codec's delay.
  const origin = soundFile
    ? part.start.add(Math.max(0, Number(track.start_time ?? 0)))
    : part.origin.sub(part.pictureDelay);
  const canSeek = soundFile ?? !source.timeline.still;
  const seek = canSeek ? seekArguments(container, origin, time.valueOf() - PREROLL_SECONDS) : [];
  if (soundFile)
    return { path, args: [...openArguments(), ...seek, ...inputArguments(path)], stream: `0:${track.index}`, origin };
  const input = inputArguments(path, part.multiplex?.sound.get(Number(track.id)));
  return { path, args: [...openArguments(part), ...seek, ...input], stream: nameOf(part, track), origin };
}
