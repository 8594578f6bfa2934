import { LIMITS, MezzanineError } from '@wave-mezzanine/core';
import { damagedSource, inspectSource, type ProbedStream, ratioValue, type SourceInfo } from '@wave-mezzanine/media';

/** A file whose tracks are to be copied. */
export interface RemuxSource extends SourceInfo {
  /** The audio tracks that are copied. */
  readonly kept: readonly ProbedStream[];
  /** The timestamp, in seconds, at which the copy starts. */
  readonly start: number;
  /** How long the copy lasts, in seconds. */
  readonly duration: number;
  /** About how many frames it has, for reporting progress. */
  readonly frames: number;
}

/** Sound that outlasts the picture by less than this is only its codec's padding. */
const PADDING_SECONDS = 0.05;

/** Inspects a file, and finds the time that its video, with its sound if that is kept, spans. */
export async function inspectForRemux(
  path: string,
  { keepSound, signal }: { keepSound: boolean; signal?: AbortSignal | undefined },
): Promise<RemuxSource> {
  const source = await inspectSource(path, signal);
  const { timeline, video, audio } = source;
  if (source.timeline.truncated) throw damagedSource(path, source.timeline.length.valueOf());
  const kept = keepSound ? audio : [];
  const videoStart = Math.max(timeline.origin.valueOf(), Number(video.start_time ?? 0));
  const videoEnd = timeline.origin.add(timeline.length).valueOf();
  // Sound before zero is its codec's delay, which is not played.
  const soundStart = Math.max(0, Number(kept[0]?.start_time ?? videoStart));
  const soundEnd = soundStart + Number(kept[0]?.duration ?? 0);
  const start = Math.min(videoStart, soundStart);
  const duration = (soundEnd > videoEnd + PADDING_SECONDS ? soundEnd : videoEnd) - start;
  if (duration >= LIMITS.maxHours * 3600) {
    throw new MezzanineError('LIMIT_EXCEEDED', `"${path}" must last under ${LIMITS.maxHours} hours.`);
  }
  const frames = Number(video.nb_frames) || Math.ceil(duration * (ratioValue(video.r_frame_rate) ?? 1));
  return { ...source, kept, start, duration, frames };
}
