import type { Fraction } from 'fraction.js';
import { type Packet, scanPackets } from '../ffmpeg/packets.js';
import { type ProbedStream, ratioValue } from '../ffmpeg/probe.js';
import { reportsLostMatroska } from './damage.js';

/** How a file's timestamps become the source's time. */
export interface Stamping {
  /** Any track will do, as Matroska's share one time base. */
  readonly track: ProbedStream;
  /** The timestamp, in seconds, of the source's time zero. */
  readonly origin: Fraction;
}

/** The byte at which Matroska's demuxer says that it could not read on. */
export function lostPosition(line: string): number | undefined {
  const position = reportsLostMatroska(line) ? /(?:at pos|Element at) (\w+)/.exec(line)?.[1] : undefined;
  return position === undefined ? undefined : Number(position);
}

/** The time of the last packet before that byte. */
export async function timeAtPosition(
  path: string,
  position: number,
  { track, origin }: Stamping,
  signal: AbortSignal,
): Promise<number> {
  const passed = new AbortController();
  let time = 0;
  await scanPackets(path, { signal: AbortSignal.any([signal, passed.signal]) }, (packet: Packet): void => {
    if (packet.position >= position) passed.abort();
    else if (!Number.isNaN(packet.pts)) time = packet.pts * (ratioValue(track.time_base) ?? 0) - origin.valueOf();
    // A scan that is cut short can only give too early a time, which lets no damage pass.
  }).catch((): void => undefined);
  return time;
}
