import type { Observable } from 'rxjs';
import { MezzanineError } from '../errors.js';
import { describeFormat } from '../format/describe-format.js';
import type { StreamFormat } from '../format/stream-format.js';
import { silentChunk } from '../stream/audio-chunk.js';
import { type Clip, clipFrom, type FrameRange } from '../stream/clip.js';
import { FramePool } from '../stream/frame-pool.js';
import { type MediaItem, originOf, withOrigin } from '../stream/media-item.js';
import { copyPicture, isShared } from '../stream/ownership.js';
import { type Outlet, produce } from '../stream/produce.js';
import { frameByteLength, frameOf, type VideoFrame } from '../stream/video-frame.js';
import { frameOfSample, sampleOfFrame } from '../time/frame-time.js';
import { PartReader } from './part-reader.js';

/** A range of a new clip's frames, and where in another clip its pictures and sound come from. */
export interface Part extends FrameRange {
  readonly clip: Clip;
  /** The index in `clip` of the picture for a new frame. It never goes back. */
  pictureAt(index: number): number;
  /** Added to the place of a new sample, this gives its place in `clip`. */
  readonly sampleOffset: number;
}

/**
 * What must be read of a part for the new frames from `first` to before `end`. Chunks differ in length, so a new
 * one can need a sample from the frame on either side.
 */
function rangeNeeded(part: Part, first: number, end: number, { frameRate, sampleRate }: StreamFormat): FrameRange {
  const input = part.clip.format;
  const soundAt = (index: number, step: number): number =>
    frameOfSample(sampleOfFrame(index, frameRate, sampleRate) + step + part.sampleOffset, input.frameRate, sampleRate);
  const from = Math.min(part.pictureAt(first), soundAt(first, 0));
  const to = Math.min(input.frameCount - 1, Math.max(part.pictureAt(end - 1), soundAt(end, -1)));
  return { first: from, count: to - from + 1 };
}

/** The format of the items. Stages may have added tracks that their clips' formats do not list. */
function formatWith(declared: StreamFormat, earlier: StreamFormat | undefined, part: StreamFormat): StreamFormat {
  const format = earlier ?? { ...declared, audioTracks: part.audioTracks };
  const [wanted, found] = [describeFormat(format), describeFormat({ ...part, frameRate: format.frameRate })];
  if (wanted === found) return format;
  throw new MezzanineError('INVALID_STREAM', `The stream changes from ${wanted} to ${found}.`, {
    remedy: 'Give every part the same tracks, or add the track after the parts are joined.',
  });
}

async function play(declared: StreamFormat, parts: readonly Part[], range: FrameRange, outlet: Outlet): Promise<void> {
  const { flow } = outlet;
  const pool = new FramePool(frameByteLength(declared));
  let format: StreamFormat | undefined;
  for (const part of parts) {
    const first = Math.max(range.first, part.first);
    const end = Math.min(range.first + range.count, part.first + part.count);
    if (first >= end || flow.ended) continue;
    const reader = new PartReader(part.clip, rangeNeeded(part, first, end, declared), outlet);
    for (let index = first; index < end; index++) {
      if (!(await outlet.readyForFrame())) return;
      const [shown, next] = [part.pictureAt(index), index + 1 < end ? part.pictureAt(index + 1) : Infinity];
      const read = await reader.picture(shown, next);
      format = formatWith(declared, format, read.format);
      // Later stages paint on what is sent, so a picture that will be shown again is sent as a copy.
      const picture: VideoFrame = next === shown ? copyPicture(read, pool, false) : read;
      const frame = { ...picture, ...frameOf(picture.planes, format, index) };
      outlet.send(withOrigin(frame, flow, originOf(picture)?.lease, isShared(picture)));

      if (!(await flow.ready())) return;
      const chunk = withOrigin(silentChunk(format, index), flow);
      await reader.fill(chunk, chunk.startSample + part.sampleOffset);
      outlet.send(chunk);
    }
    await reader.finish();
  }
}

/** A clip made from parts of others. Every frame depends on its index alone, so excerpts are exact. */
export function assemble(format: StreamFormat, parts: readonly Part[]): Clip {
  return clipFrom(format, (range: FrameRange): Observable<MediaItem> =>
    produce((outlet: Outlet): Promise<void> => play(format, parts, range, outlet)),
  );
}
