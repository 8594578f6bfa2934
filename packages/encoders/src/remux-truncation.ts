import type { MezzanineError } from '@wave-mezzanine/core';
import { damagedSource, type Packet, ratioValue, scanPackets, type SourceInfo } from '@wave-mezzanine/media';

// A copy decodes nothing, and a demuxer that skips a bad stretch leaves no trace but its message: the packets that
// are left could be those of a whole file with a pause in it.
const LOST_PACKETS =
  /: partial file$|corrupt input packet in stream \d+$|\] (File ended prematurely|Read error)|invalid as first byte of an EBML|exceeds containing master/;

export function reportsLostPackets(line: string): boolean {
  return LOST_PACKETS.test(line);
}

/** The error for a file that cannot be read whole, with the time of its last picture before the fault that `report` tells of. */
export async function truncationError(
  { path, video, timeline }: SourceInfo,
  signal: AbortSignal | undefined,
  report: string,
): Promise<MezzanineError> {
  const faultAt = Number(/\bat (?:pos\.? )?(0x[\da-f]+|\d+)/.exec(report)?.[1]);
  let last = 0;
  await scanPackets(path, { signal }, ({ stream, pts, position }: Packet): void => {
    if (stream === video.index && pts > last && !(position > faultAt)) last = pts;
  });
  return damagedSource(path, last * (ratioValue(video.time_base) ?? 0) - timeline.origin.valueOf(), [report]);
}
