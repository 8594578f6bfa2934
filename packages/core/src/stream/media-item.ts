import type { AudioChunk } from './audio-chunk.js';
import type { Flow } from './flow.js';
import type { Lease } from './frame-pool.js';
import type { Link } from './link.js';
import type { VideoFrame } from './video-frame.js';

/** What a stream carries: each frame, followed by the sound that plays during it. */
export type MediaItem = VideoFrame | AudioChunk;

/** Where an item comes from, and who may change it. */
export interface Origin {
  readonly flow: Flow;
  readonly lease: Lease | undefined;
  /** Where its source, or the last stage, sent it. */
  sentTo: Link | undefined;
  /** The stage or sink that it was sent towards has got it. */
  taken: boolean;
  /** Several places may see it, so it is never changed or reused. Whoever writes takes a copy. */
  shared: boolean;
  /** How many frames its flow had sent when it last passed a link. */
  seenAt: number;
  /** The runs of stages that have changed it. */
  readonly writers: object[];
}

// A registered symbol survives `{ ...frame }`, and is the same in a plugin's own copy of the SDK.
const ORIGIN: unique symbol = Symbol.for('wave-mezzanine.origin');

/** Gives an item a new origin, in place. */
export function withOrigin<Item extends MediaItem>(item: Item, flow: Flow, lease?: Lease, shared = false): Item {
  const writers = originOf(item)?.writers.slice() ?? [];
  const origin: Origin = { flow, lease, sentTo: undefined, taken: false, shared, seenAt: flow.frames, writers };
  return Object.assign(item, { [ORIGIN]: origin });
}

export function originOf(value: unknown): Origin | undefined {
  return (value as { [ORIGIN]?: Origin } | null | undefined)?.[ORIGIN];
}

export function isMediaItem(value: unknown): value is MediaItem {
  const item = value as Partial<MediaItem> | null | undefined;
  if (item?.kind === 'video') return Array.isArray(item.planes);
  return item?.kind === 'audio' && Array.isArray(item.tracks);
}

/** Picks the frames out of a stream: `clip.pipe(filter(isVideoFrame))`. */
export function isVideoFrame(item: MediaItem): item is VideoFrame {
  return item.kind === 'video';
}

/** Picks the sound out of a stream: `clip.pipe(filter(isAudioChunk))`. */
export function isAudioChunk(item: MediaItem): item is AudioChunk {
  return item.kind === 'audio';
}

/**
 * Holds back the source of `item` until the returned function is called. Stages, and RxJS's own operators, do this
 * by themselves: it is for an asynchronous operator written with `new Observable`.
 */
export function pauseSource(item: MediaItem): () => void {
  let resume = originOf(item)?.flow.pause();
  return (): void => {
    resume?.();
    resume = undefined;
  };
}
