import { setImmediate } from 'node:timers/promises';
import type { Observable, Subscriber, TeardownLogic } from 'rxjs';
import { toMezzanineError } from '../errors.js';
import type { StreamFormat } from '../format/stream-format.js';
import type { Notice } from '../job.js';
import { invalidOption } from '../options.js';
import { type AudioChunk, silentChunk } from './audio-chunk.js';
import { Flow } from './flow.js';
import { FramePool } from './frame-pool.js';
import { type MediaItem, withOrigin } from './media-item.js';
import { PacedObservable } from './paced-observable.js';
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

export function createClip(
  format: StreamFormat,
  open: OpenReader,
  file?: string,
  notices: readonly Notice[] = [],
): Clip {
  async function pump(range: FrameRange, subscriber: Subscriber<MediaItem>, signal: AbortSignal): Promise<void> {
    const flow = new Flow(file);
    const pool = new FramePool(frameByteLength(format));
    for (const notice of notices) flow.notices.next(notice);

    const reader = await open(range, (error: Error): void => subscriber.error(error));
    let closing: Promise<void> | undefined;
    const close = (): Promise<void> => (closing ??= (async (): Promise<void> => reader.close())());
    // Nobody is left to hear of a failure to close a run that was cut short.
    subscriber.add((): void => void close().catch((): void => undefined));

    const mayGoOn = async (): Promise<boolean> => {
      await flow.ready(signal);
      return !signal.aborted;
    };
    for (let index = range.first; index < range.first + range.count; index++) {
      // A source that never waits would keep timers and signal handlers from running.
      await setImmediate();
      if (!(await mayGoOn())) return;
      const { memory, lease } = pool.take();
      const frame = withOrigin(frameOver(memory, format, index), { flow, lease });
      await reader.readFrame(frame, memory);
      subscriber.next(frame);

      if (!(await mayGoOn())) return;
      const chunk = withOrigin(silentChunk(format, index), { flow });
      await reader.readAudio(chunk);
      subscriber.next(chunk);
    }
    await close();
    subscriber.complete();
  }

  function excerpt(first: number, count: number): Observable<MediaItem> {
    if (
      !Number.isInteger(first) ||
      !Number.isInteger(count) ||
      first < 0 ||
      count < 1 ||
      first + count > format.frameCount
    ) {
      throw invalidOption('the excerpt', `a range within frame indexes 0 to ${format.frameCount - 1}`, {
        first,
        count,
      });
    }
    return new PacedObservable<MediaItem>((subscriber: Subscriber<MediaItem>): TeardownLogic => {
      const run = new AbortController();
      subscriber.add((): void => run.abort());
      pump({ first, count }, subscriber, run.signal).catch((error: unknown): void =>
        subscriber.error(toMezzanineError(error)),
      );
    });
  }

  return Object.assign(excerpt(0, format.frameCount), { format, excerpt });
}
