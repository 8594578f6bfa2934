import { type ProbedStream, ratioValue } from '../../ffmpeg/probe.js';
import { TICKS, type VideoPacket } from './multiplex-scan.js';

/** The most by which a wrongly stamped picture is out. */
export const SLIP = 0.25 * TICKS;

/**
 * A programme stream stamps only some pictures, and FFmpeg can give a stamp to the wrong one, which moves all up to the
 * next stamp. Where the pictures are evenly spaced but for such slips, this gives them the times that counting does.
 */
export function countedPictures(pictures: readonly VideoPacket[], video: ProbedStream): VideoPacket[] | undefined {
  if (!/^mpeg[12]video$/.test(video.codec_name ?? '')) return undefined;
  const step = TICKS / (ratioValue(video.r_frame_rate) ?? NaN);
  const slips = pictures.map(
    ({ dts }: VideoPacket, index: number): number => dts - pictures[0]!.dts - Math.round(index * step),
  );
  const isEven = pictures.every(
    ({ duration }: VideoPacket, index: number): boolean =>
      Math.abs(duration - step) < 1 && Math.abs(slips[index]!) <= SLIP,
  );
  // Pictures that are late to the very end have paused.
  if (!isEven || slips.at(-1)! > step / 2) return undefined;
  return pictures.map((packet: VideoPacket, index: number): VideoPacket => ({
    ...packet,
    pts: packet.pts - slips[index]!,
    dts: packet.dts - slips[index]!,
  }));
}
