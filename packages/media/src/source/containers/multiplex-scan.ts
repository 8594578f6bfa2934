import type { Slice } from '../../ffmpeg/arguments.js';
import { type Packet, scanPackets } from '../../ffmpeg/packets.js';
import type { ProbedStream } from '../../ffmpeg/probe.js';
import { pictureRate } from '../source-picture.js';

/** Transport and programme streams count 90,000 ticks a second in 33 bits, so their clock starts again every 26.5 hours. */
export const TICKS = 90_000;
export const CLOCK_PERIOD = 2 ** 33;
/** Sound with a longer hole than this has stopped. */
const SOUND_GAP = 0.1 * TICKS;

export type VideoPacket = Pick<Packet, 'pts' | 'dts' | 'timed' | 'duration' | 'position' | 'key'>;

/** Sound of one track whose timestamps follow on. */
export interface SoundStretch {
  readonly position: number;
  readonly start: number;
  lastPosition: number;
  end: number;
}

export interface MultiplexScan {
  /** In the file's order. */
  readonly pictures: readonly VideoPacket[];
  /** By the track's id. */
  readonly sound: ReadonlyMap<number, readonly SoundStretch[]>;
}

/** The reading of the clock that means the same as `ticks`, and is nearest to `near`. */
export function unwrapped(ticks: number, near: number): number {
  return ticks - CLOCK_PERIOD * Math.round((ticks - near) / CLOCK_PERIOD || 0);
}

/** Lists the pictures of one stream, and the stretches of every stream that is not in `others`. */
export async function scanMultiplex(
  path: string,
  slice: Slice,
  video: ProbedStream,
  others: ReadonlySet<number>,
  signal: AbortSignal | undefined,
): Promise<MultiplexScan> {
  const pictures: VideoPacket[] = [];
  const stretches = new Map<number, SoundStretch[]>();
  const usualDuration = Math.round(TICKS / pictureRate(video));
  let [clock, lastPosition] = [NaN, slice.start];

  const { ids } = await scanPackets(path, { slice, signal }, (packet: Packet): void => {
    const { stream, timed, position, key } = packet;
    if (others.has(stream)) return;
    const pts = unwrapped(packet.pts, clock);
    if (!Number.isNaN(pts)) clock = pts;
    if (!Number.isNaN(position)) lastPosition = position;
    if (stream === video.index) {
      const before = pictures.at(-1);
      const stated = unwrapped(packet.dts, clock);
      const following = before ? before.dts + before.duration : clock || 0;
      const dts = Number.isNaN(stated) ? (timed ? pts : following) : stated;
      pictures.push({ pts: timed ? pts : dts, dts, timed, duration: packet.duration || usualDuration, position, key });
    } else if (!Number.isNaN(pts)) {
      if (!stretches.has(stream)) stretches.set(stream, []);
      const open = stretches.get(stream)!.at(-1);
      const duration = packet.duration || 0;
      const follows = open && pts >= open.end - duration / 2 && pts <= open.end + SOUND_GAP;
      if (follows) Object.assign(open, { end: pts + duration, lastPosition });
      else stretches.get(stream)!.push({ position: lastPosition, lastPosition, start: pts, end: pts + duration });
    }
  });
  const sound = new Map<number, SoundStretch[]>();
  for (const [index, list] of stretches) sound.set(ids.get(index) ?? NaN, list);
  return { pictures, sound };
}
