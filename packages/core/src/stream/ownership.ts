import type { FramePool } from './frame-pool.js';
import { isVideoFrame, type MediaItem, type Origin, originOf, withOrigin } from './media-item.js';
import type { Plane, VideoFrame } from './video-frame.js';

/** From now on the item stays as it is. Throws if its memory has already been reused. */
export function markShared(origin: Origin): void {
  if (origin.shared) return;
  origin.lease?.keep();
  origin.shared = true;
}

/** An item that a user built could be anywhere, so it counts as shared. */
export function isShared(item: MediaItem): boolean {
  return originOf(item)?.shared ?? true;
}

/** Gives a frame's memory back to its source. Only the sink that took the frame may do so. */
export function recycle(item: MediaItem): void {
  originOf(item)?.lease?.recycle();
}

export function copyPicture(frame: VideoFrame, pool: FramePool | undefined, shared: boolean): VideoFrame {
  const bytes = frame.planes.reduce((sum: number, { samples }: Plane): number => sum + samples.byteLength, 0);
  const lease = pool?.byteLength === bytes ? pool.take(frame.index) : undefined;
  const memory = lease?.memory ?? new ArrayBuffer(bytes);
  let offset = 0;
  const copyPlane = (plane: Plane): Plane => {
    const { BYTES_PER_ELEMENT, length } = plane.samples;
    const samples = new (BYTES_PER_ELEMENT > 1 ? Uint16Array : Uint8Array)(memory, offset, length);
    samples.set(plane.samples);
    offset += samples.byteLength;
    return { ...plane, samples };
  };
  const [luma, cb, cr] = frame.planes;
  const copy: VideoFrame = { ...frame, planes: [copyPlane(luma), copyPlane(cb), copyPlane(cr)] };
  const flow = originOf(frame)?.flow;
  return flow ? withOrigin(copy, flow, lease, shared) : copy;
}

/** A copy with memory of its own, which later stages and the encoder leave alone. */
export function copyFrame(frame: VideoFrame): VideoFrame {
  return copyPicture(frame, undefined, true);
}

/** A copy that nobody else can see. */
export function ownCopy(item: MediaItem): MediaItem {
  const origin = originOf(item);
  if (isVideoFrame(item)) return copyPicture(item, origin?.lease?.pool, false);
  const tracks = item.tracks.map((channels: readonly Float32Array[]): Float32Array[] =>
    channels.map((channel: Float32Array): Float32Array => channel.slice()),
  );
  return origin ? withOrigin({ ...item, tracks }, origin.flow) : { ...item, tracks };
}

/** The item itself where nobody else can see it, and otherwise a copy. */
export function writable(item: MediaItem): MediaItem {
  return isShared(item) ? ownCopy(item) : item;
}
