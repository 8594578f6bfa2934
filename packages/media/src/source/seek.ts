import type { Fraction } from 'fraction.js';
import { inputArguments } from '../ffmpeg/arguments.js';
import { type Packet, scanPackets } from '../ffmpeg/packets.js';
import { ratioValue } from '../ffmpeg/probe.js';
import { STRICT_DECODING } from './damage.js';
import type { SourceInfo } from './inspect.js';

/** Decoding starts this much early: for reordered pictures, and for audio codecs to settle. */
const PREROLL_SECONDS = 0.5;
/** Containers in which a seek lands on the key frame before the time. Others are read from their start. */
const INDEXED = /^(mov|matroska|mxf|avi|nut|yuv4mpegpipe|wav)\b/;
const KEY_FRAME_SEARCH_SECONDS = 20;

function openArguments(source: SourceInfo, seek: readonly string[]): string[] {
  // The filters place every frame by its original timestamp, and must not restart when the picture's size changes.
  return [...STRICT_DECODING, '-copyts', '-reinit_filter', '0', ...seek, ...inputArguments(source.path)];
}

/** Opens the source at or before `sourceTime`, by its index where it has one. */
export function indexedInput(source: SourceInfo, sourceTime: Fraction): string[] {
  const early = sourceTime.valueOf() - PREROLL_SECONDS;
  if (early <= 0 || source.timeline.still || !INDEXED.test(source.container)) return openArguments(source, []);
  const timestamp = (source.timeline.origin.valueOf() + early).toFixed(6);
  return openArguments(source, ['-seek_timestamp', '1', '-noaccurate_seek', '-ss', timestamp]);
}

/** As `indexedInput`, but a transport stream, where a seek lands anywhere, is opened at a key frame's first byte. */
export async function videoInput(source: SourceInfo, sourceTime: Fraction, signal: AbortSignal): Promise<string[]> {
  if (source.container !== 'mpegts') return indexedInput(source, sourceTime);
  const time = source.timeline.origin.add(sourceTime).valueOf();
  const tick = ratioValue(source.video.time_base) ?? 0;
  const findKeyFrame = async (from: number | undefined): Promise<number | undefined> => {
    let position: number | undefined;
    await scanPackets(source.path, { from, to: time + KEY_FRAME_SEARCH_SECONDS, signal }, (packet: Packet): void => {
      if (packet.stream !== source.video.index || !packet.key || Number.isNaN(packet.position)) return;
      const isFirstOfFile = from === undefined && position === undefined;
      if (isFirstOfFile || packet.pts * tick <= time - PREROLL_SECONDS) position = packet.position;
    });
    return position;
  };
  const near =
    sourceTime.valueOf() > KEY_FRAME_SEARCH_SECONDS ? await findKeyFrame(time - KEY_FRAME_SEARCH_SECONDS) : undefined;
  const position = near ?? (await findKeyFrame(undefined)) ?? 0;
  return openArguments(source, ['-f', 'mpegts', '-skip_initial_bytes', String(position)]);
}
