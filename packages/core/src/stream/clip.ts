import type { Observable } from 'rxjs';
import { MezzanineError } from '../errors.js';
import type { StreamFormat } from '../format/stream-format.js';
import type { Notice } from '../job.js';
import { invalidOption } from '../options.js';
import { type AudioChunk, silentChunk } from './audio-chunk.js';
import { FramePool } from './frame-pool.js';
import { type MediaItem, withOrigin } from './media-item.js';
import { type Outlet, produce } from './produce.js';
import { isObservable } from './rxjs-parts.js';
import { frameByteLength, frameOver, type VideoFrame } from './video-frame.js';

/** A source as a paced stream. Each subscription reads it afresh. */
export interface Clip extends Observable<MediaItem> {
  /** The format of its items. */
  readonly format: StreamFormat;
  /** The same stream for `count` frames from the index `first`, without reading what comes before. */
  excerpt(first: number, count: number): Observable<MediaItem>;
}

export interface FrameRange {
  readonly first: number;
  readonly count: number;
}

/** One run of a source. It is asked for one item at a time, in order. */
export interface ClipReader {
  /** `memory` holds the frame's planes, and whatever an earlier frame left there. */
  readFrame(frame: VideoFrame, memory: ArrayBuffer): void | Promise<void>;
  readAudio(chunk: AudioChunk): void | Promise<void>;
  /** Called once, however the run ends, and perhaps during a read. */
  close(): void | Promise<void>;
}

/** `fail` ends the run between reads, which a slow sink can make far apart. */
export type OpenReader = (range: FrameRange, fail: (error: Error) => void) => ClipReader | Promise<ClipReader>;

export function isClip(value: unknown): value is Clip {
  return isObservable(value) && 'format' in value && 'excerpt' in value;
}

export function notAClip(user: string): MezzanineError {
  return new MezzanineError('INVALID_OPTION', `Expected a clip for ${user}: a stream whose length is known.`, {
    remedy: 'Apply stages with pipeClip(clip, stages), cut with trim, and put RxJS operators last.',
  });
}

export function checkRange(name: string, { first, count }: FrameRange, { frameCount }: StreamFormat): void {
  if (Number.isInteger(first) && Number.isInteger(count) && first >= 0 && count >= 1 && first + count <= frameCount) {
    return;
  }
  throw invalidOption(name, `a range within frame indexes 0 to ${frameCount - 1}`, { first, count });
}

/** A clip whose whole and whose excerpts all come from `read`. */
export function clipFrom(format: StreamFormat, read: (range: FrameRange) => Observable<MediaItem>): Clip {
  function excerpt(first: number, count: number): Observable<MediaItem> {
    checkRange('the excerpt', { first, count }, format);
    return read({ first, count });
  }
  return Object.assign(excerpt(0, format.frameCount), { format, excerpt });
}

export function createClip(
  format: StreamFormat,
  open: OpenReader,
  file?: string,
  notices: readonly Notice[] = [],
): Clip {
  async function pump(range: FrameRange, outlet: Outlet): Promise<void> {
    const { flow, subscriber } = outlet;
    const pool = new FramePool(frameByteLength(format));
    for (const notice of notices) flow.notices.next(notice);

    const reader = await open(range, (error: Error): void => subscriber.error(error));
    let closing: Promise<void> | undefined;
    const close = (): Promise<void> => (closing ??= (async (): Promise<void> => reader.close())());
    // Nobody is left to hear of a failure to close a run that was cut short.
    subscriber.add((): void => void close().catch((): void => undefined));

    for (let index = range.first; index < range.first + range.count; index++) {
      if (!(await outlet.readyForFrame())) return;
      const lease = pool.take(index);
      const frame = withOrigin(frameOver(lease.memory, format, index), flow, lease);
      await reader.readFrame(frame, lease.memory);
      outlet.send(frame);

      if (!(await flow.ready())) return;
      const chunk = withOrigin(silentChunk(format, index), flow);
      await reader.readAudio(chunk);
      outlet.send(chunk);
    }
    await close();
  }

  return clipFrom(format, (range: FrameRange): Observable<MediaItem> =>
    produce((outlet: Outlet): Promise<void> => pump(range, outlet), file),
  );
}
