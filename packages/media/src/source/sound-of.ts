import {
  type AudioChunk,
  type ClipReader,
  createClip,
  type FrameRange,
  isAudioChunk,
  type MediaItem,
} from '@wave-mezzanine/core';
import type { Observable } from 'rxjs';
// Its index would load all of RxJS at the start of every job.
import { filter } from 'rxjs/internal/operators/filter';
import { map } from 'rxjs/internal/operators/map';
import { AudioDecoder } from './audio-decoder.js';
import type { SourcePlan } from './plan.js';

/** The chunks of `clipOf(plan)` alone. No picture is decoded. */
export function soundOf(plan: SourcePlan): Observable<MediaItem> {
  const open = (range: FrameRange, fail: (error: Error) => void): ClipReader => {
    const audio = plan.audio && new AudioDecoder(plan, plan.audio, range, fail);
    return {
      readFrame: (): void => undefined,
      readAudio: (chunk: AudioChunk): Promise<void> | undefined => audio?.read(chunk),
      close: (): void => audio?.close(),
    };
  };
  // A clip always has frames, so it gets the smallest, which are dropped.
  return createClip({ ...plan.format, width: 2, height: 2 }, open, plan.source.path, plan.notices).pipe(
    filter(isAudioChunk),
    map((chunk: AudioChunk): AudioChunk => ({ ...chunk, format: plan.format })),
  );
}
