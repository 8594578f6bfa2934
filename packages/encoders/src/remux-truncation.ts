import type { MezzanineError } from '@wave-mezzanine/core';
import { damagedSource, type Packet, ratioValue, scanPackets, type SourceInfo } from '@wave-mezzanine/media';

/** The error for a file that cannot be read to its end, with the time of its last readable picture. */
export async function truncationError(
  { path, video, timeline }: SourceInfo,
  signal: AbortSignal | undefined,
  log?: readonly string[],
): Promise<MezzanineError> {
  let last = 0;
  await scanPackets(path, { signal }, ({ stream, pts }: Packet): void => {
    if (stream === video.index && pts > last) last = pts;
  });
  return damagedSource(path, last * (ratioValue(video.time_base) ?? 0) - timeline.origin.valueOf(), log);
}
