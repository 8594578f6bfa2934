import type { Observable, Subscription } from 'rxjs';
import { abortError, type MezzanineError, throwIfAborted, toMezzanineError } from '../errors.js';
import type { JobControls, Notice } from '../job.js';
import type { Flow } from './flow.js';
import { isVideoFrame, type MediaItem, originOf, pauseSource } from './media-item.js';
import type { VideoFrame } from './video-frame.js';

/** One frame is consumed while the next is read; more would only cost memory. Each comes with a chunk. */
const ITEMS_IN_HAND = 3;

interface Waiting {
  readonly item: MediaItem;
  readonly release: (() => void) | undefined;
}

/**
 * The sink under every consumer: it turns the stream into a pull, and pauses the source while it has no room.
 * With `recycle`, a frame's memory goes back to the source when the next item is asked for.
 */
export async function* readItems(
  stream: Observable<MediaItem>,
  { signal, onNotice }: JobControls,
  recycle: boolean,
): AsyncGenerator<MediaItem, void> {
  throwIfAborted(signal);
  const queue: Waiting[] = [];
  const resumes: (() => void)[] = [];
  const flows = new WeakSet<Flow>();
  const state: { ended: boolean; failure?: MezzanineError; wake?: () => void; run?: Subscription } = { ended: false };

  const fail = (error: unknown): void => {
    state.failure ??= toMezzanineError(error);
    state.run?.unsubscribe();
    state.wake?.();
  };
  const guarded =
    <Value>(action: (value: Value) => void): ((value: Value) => void) =>
    (value: Value): void => {
      try {
        action(value);
      } catch (error) {
        fail(error);
      }
    };
  const accept = (item: MediaItem): void => {
    const origin = originOf(item);
    if (origin && onNotice && !flows.has(origin.flow)) {
      flows.add(origin.flow);
      origin.flow.notices.subscribe(guarded<Notice>(onNotice));
    }
    queue.push({ item, release: origin?.lease?.retain() });
    if (queue.length >= ITEMS_IN_HAND) resumes.push(pauseSource(item));
    state.wake?.();
  };
  const resumeSources = (): void => resumes.splice(0).forEach((resume: () => void): void => resume());
  const abort = (): void => fail(abortError(signal));

  signal?.addEventListener('abort', abort);
  state.run = stream.subscribe({
    next: guarded(accept),
    error: fail,
    complete: (): void => {
      state.ended = true;
      state.wake?.();
    },
  });
  try {
    for (;;) {
      if (state.failure) throw state.failure;
      const [head] = queue;
      if (head) {
        yield head.item;
        if (recycle) head.release?.();
        queue.shift();
        if (queue.length < ITEMS_IN_HAND) resumeSources();
      } else if (state.ended) {
        return;
      } else {
        await new Promise<void>((resolve: () => void): void => void (state.wake = resolve));
      }
    }
  } finally {
    signal?.removeEventListener('abort', abort);
    state.run.unsubscribe();
    // A shared source may still serve other sinks.
    resumeSources();
  }
}

/**
 * Reads a stream's frames with no encoder, at the pace of the loop. The frames are yours to keep, and leaving
 * the loop stops the source.
 *
 * @example
 * for await (const frame of readFrames(clip.pipe(timecode()))) console.log(frame.number);
 */
export async function* readFrames(
  stream: Observable<MediaItem>,
  controls: JobControls = {},
): AsyncGenerator<VideoFrame, void> {
  let frames = 0;
  for await (const item of readItems(stream, controls, false)) {
    if (!isVideoFrame(item)) continue;
    yield item;
    controls.onProgress?.({ frames: ++frames, totalFrames: item.format.frameCount });
  }
}
