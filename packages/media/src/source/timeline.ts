import { Fraction } from 'fraction.js';
import { type Packet, scanPackets } from '../ffmpeg/packets.js';
import { type ProbedFile, type ProbedFrame, type ProbedStream, ratioValue } from '../ffmpeg/probe.js';
import { type Mp4Box, readMp4Boxes } from '../files/mp4-boxes.js';

/** Where a source's time lies among its own timestamps. */
export interface Timeline {
  /** The timestamp, in seconds, that a seek of zero means. */
  readonly origin: Fraction;
  /** From the origin to the end of the last picture. Both tracks loop at this length, which keeps them in step. */
  readonly length: Fraction;
  /** How long the last picture lasts, in seconds. */
  readonly lastFrameDuration: number;
  /** The file is cut short, so `length` is only what is left of it. */
  readonly truncated: boolean;
  /** The source is one picture. */
  readonly still: boolean;
}

/** Sound that starts no more than this before the picture is codec delay, and is not worth a frozen frame. */
const CODEC_DELAY_SECONDS = 0.1;
const TAIL_SECONDS = 10;
/** How much a whole file's header may overstate its length. */
const DURATION_SLACK_SECONDS = 1;
const TRANSPORT_PACKET_SIZES = [188, 192, 204];

interface Tail {
  /** Of the video, in its time base. */
  end: number;
  frames: number;
  lastDuration: number;
  /** Of any stream, in seconds and in bytes. */
  fileEnd: number;
  lastByte: number;
  cutShort: boolean;
}

async function scanTail(
  path: string,
  file: ProbedFile,
  video: ProbedStream,
  from: number | undefined,
  signal?: AbortSignal,
): Promise<Tail> {
  const tail: Tail = { end: -Infinity, frames: 0, lastDuration: 0, fileEnd: -Infinity, lastByte: 0, cutShort: false };
  const ticks = file.streams.map((stream: ProbedStream): number => ratioValue(stream.time_base) ?? 0);
  const usualDuration = Math.round(1 / (ratioValue(video.r_frame_rate) ?? 25) / ticks[video.index]!);
  const { cutShort } = await scanPackets(path, { from, signal }, (packet: Packet): void => {
    tail.lastByte = Math.max(tail.lastByte, packet.position + packet.size || 0);
    const end = (packet.pts + (packet.duration || 0)) * (ticks[packet.stream] ?? 0);
    if (end > tail.fileEnd) tail.fileEnd = end;
    if (packet.stream !== video.index || packet.hidden) return;
    tail.frames++;
    const duration = packet.duration || usualDuration;
    // A raw bitstream has durations, but no timestamps.
    const start = Number.isNaN(packet.pts) ? Math.max(tail.end, 0) : packet.pts;
    if (start + duration > tail.end) Object.assign(tail, { end: start + duration, lastDuration: duration });
  });
  return { ...tail, cutShort };
}

/** Where it has not, the sum of its frames' durations can miss the end of the last picture. */
function hasSteadyRate({ avg_frame_rate: average, r_frame_rate: base }: ProbedStream): boolean {
  return Math.abs((ratioValue(average) ?? 0) / (ratioValue(base) ?? 1) - 1) < 0.01;
}

function looksTruncated({ format }: ProbedFile, video: ProbedStream, tail: Tail): boolean {
  const size = Number(format.size);
  switch (format.format_name) {
    case 'mpegts':
      return TRANSPORT_PACKET_SIZES.every((packetSize: number): boolean => size % packetSize > 0);
    case 'yuv4mpegpipe':
      return tail.lastByte < size;
    case 'avi':
      return (
        tail.cutShort || tail.end < Number(video.nb_frames) - DURATION_SLACK_SECONDS / ratioValue(video.time_base)!
      );
    case 'matroska,webm':
    case 'mxf':
    case 'flv':
      return tail.cutShort || tail.fileEnd < Number(format.duration) - DURATION_SLACK_SECONDS;
    default:
      return tail.cutShort;
  }
}

export async function readTimeline(
  path: string,
  file: ProbedFile,
  video: ProbedStream,
  firstFrame: ProbedFrame,
  signal?: AbortSignal,
): Promise<Timeline> {
  const tick = new Fraction(video.time_base ?? 1);
  const videoStart = tick.mul(firstFrame.best_effort_timestamp ?? video.start_pts ?? 0);
  const fileStart = new Fraction(file.format.start_time ?? 0);
  // A broadcast capture starts with pictures that cannot be decoded; its time starts with the first that can.
  const undecodableLead = videoStart.sub(tick.mul(video.start_pts ?? 0)).gt(0);
  const soundLeads = !undecodableLead && videoStart.sub(fileStart).valueOf() > CODEC_DELAY_SECONDS;
  const origin = soundLeads ? fileStart : videoStart;

  // MP4 and QuickTime index every frame. Other containers give an estimate, the longest track's length, or nothing.
  const isMp4 = file.format.format_name.startsWith('mov');
  const mediaIsCut =
    isMp4 && (await readMp4Boxes(path)).some(({ type, cut }: Mp4Box): boolean => cut && /^(mdat|moof)$/.test(type));
  if (isMp4 && !mediaIsCut && hasSteadyRate(video) && video.duration_ts && Number(video.nb_frames) > 0) {
    return {
      origin,
      length: tick.mul((video.start_pts ?? 0) + video.duration_ts).sub(origin),
      lastFrameDuration: Number(video.duration) / Number(video.nb_frames),
      truncated: false,
      still: video.nb_frames === '1',
    };
  }
  const tailStart = Number(file.format.duration) - TAIL_SECONDS;
  const from = tailStart > 0 && video.start_pts !== undefined ? tailStart + fileStart.valueOf() : undefined;
  let tail = await scanTail(path, file, video, from, signal);
  if (from !== undefined && tail.frames < 2) tail = await scanTail(path, file, video, undefined, signal);
  return {
    origin,
    length: tail.frames > 0 ? tick.mul(tail.end).sub(origin) : new Fraction(0),
    lastFrameDuration: tick.valueOf() * tail.lastDuration,
    truncated: mediaIsCut || tail.frames === 0 || looksTruncated(file, video, tail),
    still: tail.frames === 1,
  };
}
