import { Fraction } from 'fraction.js';
import { type Packet, type PacketScan, scanPackets } from '../../ffmpeg/packets.js';
import { type ProbedStream, type ProbeOptions, ratioValue } from '../../ffmpeg/probe.js';
import type { Opening } from '../opening.js';
import { originOf, type Timeline, timelineOf } from '../timeline.js';
import type { ContainerHeader } from './header.js';

const TAIL_SECONDS = 10;
/** How much a whole file's header may overstate its length. */
const DURATION_SLACK_SECONDS = 1;

interface Tail extends Omit<PacketScan, 'ids'> {
  /** Of the video, in its time base. */
  end: number;
  frames: number;
  lastDuration: number;
  /** How late the decoder gives the pictures, where the container times only their decoding. */
  delay: number;
  restarts: boolean;
  /** Of any stream, in seconds and in bytes. */
  fileEnd: number;
  lastByte: number;
}

/** In the video's time base. */
const usualDuration = ({ r_frame_rate: rate, time_base: tick }: ProbedStream): number =>
  1 / (ratioValue(rate) ?? 25) / (ratioValue(tick) ?? 1);

async function scanTail(
  path: string,
  opening: Opening,
  from: number | undefined,
  options: ProbeOptions,
): Promise<Tail> {
  const { file, video, frame } = opening;
  const tail = { end: -Infinity, frames: 0, lastDuration: 0, restarts: false, fileEnd: -Infinity, lastByte: 0 };
  const ticks = file.streams.map((stream: ProbedStream): number => ratioValue(stream.time_base) ?? 0);
  const usual = Math.round(usualDuration(video));
  let firstDts = from === undefined ? undefined : video.start_pts;
  let [decodingEnd, lastKey, allTimed] = [-Infinity, -Infinity, true];
  const scan = await scanPackets(path, { ...options, from }, (packet: Packet): void => {
    tail.lastByte = Math.max(tail.lastByte, packet.position + packet.size || 0);
    const end = (packet.pts + (packet.duration || 0)) * (ticks[packet.stream] ?? 0);
    if (end > tail.fileEnd) tail.fileEnd = end;
    if (packet.stream !== video.index || packet.hidden) return;
    tail.frames++;
    // AVI gives every packet one tick, also where its ticks are finer than its frames.
    const duration = file.format.format_name === 'avi' ? usual : packet.duration || usual;
    // A raw bitstream has durations, but no timestamps.
    const start = Number.isNaN(packet.pts) ? Math.max(tail.end, 0) : packet.pts;
    if (start + duration > tail.end) Object.assign(tail, { end: start + duration, lastDuration: duration });
    if (packet.key) [tail.restarts, lastKey] = [tail.restarts || start < lastKey - usual, start];
    if (Number.isNaN(packet.dts)) return;
    firstDts ??= packet.dts;
    decodingEnd = packet.dts + duration;
    allTimed &&= packet.timed;
  });
  const late = (frame.best_effort_timestamp ?? 0) - (firstDts ?? 0);
  const delay = allTimed ? 0 : Math.max(0, Math.min(late, (video.has_b_frames ?? 0) * usual));
  return { ...tail, ...scan, delay, end: allTimed ? tail.end : Math.max(tail.end, decodingEnd + delay) };
}

/** Whether an MP4's stated length is where its last picture ends. Edit lists and uneven last pictures make it differ. */
function statesItsLength(video: ProbedStream, { cut, lastDurations = [] }: ContainerHeader): boolean {
  const average = 1 / (ratioValue(video.avg_frame_rate) ?? NaN) / (ratioValue(video.time_base) ?? 1);
  const isNear = (ticks: number, expected: number): boolean => Math.abs(ticks - expected) < average / 4;
  return (
    !cut &&
    lastDurations.length > 0 &&
    lastDurations.every((duration: number): boolean => isNear(duration, average)) &&
    isNear(video.duration_ts ?? NaN, Number(video.nb_frames) * average)
  );
}

function looksTruncated({ file: { format }, video }: Opening, tail: Tail): boolean {
  const endsEarly = tail.fileEnd < Number(format.duration) - DURATION_SLACK_SECONDS;
  switch (format.format_name) {
    case 'yuv4mpegpipe':
      return tail.lastByte < Number(format.size);
    case 'avi':
      return (
        tail.cutShort || tail.end < Number(video.nb_frames) - DURATION_SLACK_SECONDS / ratioValue(video.time_base)!
      );
    case 'matroska,webm':
      // Its stated size shows a cut. Its stated length may be a subtitle's, or simply wrong.
      return tail.cutShort || (endsEarly && tail.complained);
    case 'mxf':
    case 'flv':
      return tail.cutShort || endsEarly;
    default:
      return tail.cutShort;
  }
}

/** The timeline of a file whose timestamps run forward. At most its last seconds are read, where it can seek. */
export async function readSinglePart(
  path: string,
  opening: Opening,
  header: ContainerHeader,
  options: ProbeOptions,
): Promise<Timeline> {
  const { file, video } = opening;
  const tick = new Fraction(video.time_base ?? 1);
  const origin = originOf(opening);
  if (statesItsLength(video, header)) {
    const length = tick.mul((video.start_pts ?? 0) + video.duration_ts!).sub(origin);
    const lastFrameDuration = tick.valueOf() * header.lastDurations!.at(-1)!;
    const part = { ...opening, origin, length, lastFrameDuration, pictureDelay: new Fraction(0) };
    return timelineOf(path, [part], { truncated: false, still: video.nb_frames === '1' });
  }
  // Other containers give an estimate, the longest track's length, or nothing.
  const tailStart = Math.min(Number(file.format.duration), Number(video.duration ?? Infinity)) - TAIL_SECONDS;
  const from =
    tailStart > 0 && video.start_pts !== undefined ? tailStart + Number(file.format.start_time ?? 0) : undefined;
  let tail = await scanTail(path, opening, from, options);
  if (from !== undefined && tail.frames < 2) tail = await scanTail(path, opening, undefined, options);
  const part = {
    ...opening,
    origin,
    length: tail.frames > 0 ? tick.mul(tail.end).sub(origin) : new Fraction(0),
    lastFrameDuration: tick.valueOf() * tail.lastDuration,
    pictureDelay: tick.mul(file.format.format_name === 'avi' ? tail.delay : 0),
  };
  const truncated = header.cut || tail.frames === 0 || looksTruncated(opening, tail);
  return timelineOf(path, [part], { truncated, still: tail.frames === 1, restarts: tail.restarts });
}
