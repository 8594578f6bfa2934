import { least } from '@wave-mezzanine/core';
import type { Slice } from '../../ffmpeg/arguments.js';
import { type ProbedStream, ratioValue } from '../../ffmpeg/probe.js';
import { type ReadAt, withFile } from '../../files/input-file.js';
import { probeOpening } from '../opening.js';
import type { VideoPacket } from './multiplex-scan.js';
import { payloadIn } from './transport-stream.js';

/** The shape of pixels from this key frame on. */
export interface PixelShape {
  readonly index: number;
  /** Of the first picture to be shown. */
  readonly pts: number;
  readonly pixelAspect: number;
  /** No picture after the key frame needs one before it. */
  readonly isClosed: boolean;
}

/** The header that holds the shape of pixels, in hexadecimal. */
const HEADERS: Readonly<Record<string, RegExp>> = {
  mpeg1video: /000001b3.{8}/,
  mpeg2video: /000001b3.{8}/,
  mpeg4: /0000012(?:.+?)00000[01]/,
  h264: /000001[246]7(?:..)+?00000[01]/,
  hevc: /0000014201(?:..)+?00000[01]/,
};
const HEADER_BYTES = 4096;
/** The most pictures that come after a key frame, and are shown before it. */
const LEADING_PICTURES = 16;

/**
 * Finds where a broadcast or a DVD switches between 4:3 and 16:9. From version 7, FFmpeg gives every picture the shape
 * of the first, so each key frame's header is compared here, and each new one is probed. Empty where none differs.
 */
export async function pixelShapes(
  path: string,
  slice: Slice,
  video: ProbedStream,
  pictures: readonly VideoPacket[],
  signal: AbortSignal | undefined,
): Promise<PixelShape[]> {
  const pattern = HEADERS[video.codec_name ?? ''];
  const changes: { index: number; header: string }[] = [];
  await withFile(path, async (read: ReadAt): Promise<void> => {
    for (const [index, { key, timed, position }] of pictures.entries()) {
      if (!pattern || !key || !timed || Number.isNaN(position)) continue;
      const bytes = await read(position, HEADER_BYTES);
      const payload = slice.container === 'mpegts' ? payloadIn(bytes, Number(video.id)) : bytes;
      const header = pattern.exec(payload.toString('hex'))?.[0];
      if (header && header !== changes.at(-1)?.header) changes.push({ index, header });
    }
  });
  const known = new Map<string, number>();
  const shapes: PixelShape[] = [];
  for (const { index, header } of changes.length > 1 ? changes : []) {
    if (!known.has(header)) {
      const from = { ...slice, start: pictures[index]!.position };
      const { frame } = await probeOpening(path, { slice: from, signal }, video.id);
      known.set(header, ratioValue(frame.sample_aspect_ratio) ?? 1);
    }
    const group = pictures
      .slice(index, index + LEADING_PICTURES + 1)
      .filter(({ timed }: VideoPacket): boolean => timed);
    const pts = least(group.map((packet: VideoPacket): number => packet.pts));
    shapes.push({ index, pts, pixelAspect: known.get(header)!, isClosed: pts === group[0]!.pts });
  }
  return shapes;
}
