import type { AudioChunk } from './audio-chunk.js';
import type { Flow } from './flow.js';
import type { Lease } from './frame-pool.js';
import { frameByteLength, frameOver, type Plane, type VideoFrame } from './video-frame.js';

/** What a stream carries: each frame, followed by the sound that plays during it. */
export type MediaItem = VideoFrame | AudioChunk;

export interface Origin {
  readonly flow: Flow;
  readonly lease?: Lease;
}

// A registered symbol survives `{ ...frame }`, and is the same in a plugin's own copy of the SDK.
const ORIGIN: unique symbol = Symbol.for('wave-mezzanine.origin');

export function withOrigin<Item extends MediaItem>(item: Item, origin: Origin): Item {
  return Object.assign(item, { [ORIGIN]: origin });
}

export function originOf(value: unknown): Origin | undefined {
  return (value as { [ORIGIN]?: Origin } | null | undefined)?.[ORIGIN];
}

/** Picks the frames out of a stream: `clip.pipe(filter(isVideoFrame))`. */
export function isVideoFrame(item: MediaItem): item is VideoFrame {
  return item.kind === 'video';
}

/** Picks the sound out of a stream: `clip.pipe(filter(isAudioChunk))`. */
export function isAudioChunk(item: MediaItem): item is AudioChunk {
  return item.kind === 'audio';
}

/** A copy with memory of its own, which later stages and the encoder leave alone. */
export function copyFrame(frame: VideoFrame): VideoFrame {
  const copy = frameOver(new ArrayBuffer(frameByteLength(frame.format)), frame.format, frame.index);
  frame.planes.forEach((plane: Plane, index: number): void => copy.planes[index]?.samples.set(plane.samples));
  const origin = originOf(frame);
  return origin ? withOrigin(copy, { flow: origin.flow }) : copy;
}

/**
 * Holds back the source of `item` until the returned function is called. Stages, and RxJS's own operators
 * piped onto a clip, do this by themselves: it is for an asynchronous operator written with `new Observable`.
 */
export function pauseSource(item: MediaItem): () => void {
  let resume = originOf(item)?.flow.pause();
  return (): void => {
    resume?.();
    resume = undefined;
  };
}
