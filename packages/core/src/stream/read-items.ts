import type { Observable } from 'rxjs';
import type { JobControls } from '../job.js';
import { ItemReader } from './item-reader.js';
import { isVideoFrame, type MediaItem, originOf } from './media-item.js';
import { markShared, recycle, writable } from './ownership.js';
import type { VideoFrame } from './video-frame.js';

/** Reads a stream's items. With `reuse`, a frame's memory goes back to the source when the next item is asked for. */
export async function* readItems(
  stream: Observable<MediaItem>,
  controls: JobControls,
  reuse: boolean,
): AsyncGenerator<MediaItem, void> {
  const reader = new ItemReader(stream, controls);
  try {
    for (let item = await reader.read(); item; item = await reader.read()) {
      yield item;
      if (reuse) recycle(item);
    }
  } finally {
    reader.close();
  }
}

/** A frame that no other branch sees, and that no later pipeline changes. */
function handOver(item: VideoFrame): VideoFrame {
  const frame = writable(item) as VideoFrame;
  const origin = originOf(frame);
  origin?.lease?.giveAway();
  if (origin) markShared(origin);
  return frame;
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
    yield handOver(item);
    controls.onProgress?.({ frames: ++frames, totalFrames: item.format.frameCount });
  }
}
