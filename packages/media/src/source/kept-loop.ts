import { frameByteLength, type FrameRange, rateFraction, type Rect } from '@wave-mezzanine/core';
import type { SourcePlan } from './plan.js';

/** Above 640x360 the encoder's work dwarfs that of decoding again, and only a moment of picture would fit. */
const MAX_FRAME_BYTES = 640 * 360 * 1.5;
const MAX_KEPT_BYTES = 96e6;

/** Fills a frame, and gives the place of the picture in it. */
export type ReadPicture = (target: Uint8Array) => Promise<Rect>;

/** The part of `range` that must be decoded: all of it, or one short period of a looping source. */
export function rangeToDecode({ source, format }: SourcePlan, range: FrameRange): FrameRange {
  // After this many frames, a frame falls on the very same time of the source again.
  const period = Number(source.timeline.length.mul(rateFraction(format.frameRate)).n);
  const bytes = frameByteLength(format);
  const worthKeeping = 2 * period <= range.count && bytes <= MAX_FRAME_BYTES && period * bytes <= MAX_KEPT_BYTES;
  return worthKeeping && period > 0 ? { first: range.first, count: period } : range;
}

/** Reads `period` pictures, and then gives those again and again. */
export function repeating(period: number, read: ReadPicture): ReadPicture {
  const kept: { samples: Uint8Array; place: Rect }[] = [];
  let given = 0;
  return async (target: Uint8Array): Promise<Rect> => {
    const picture = kept[given++ % period];
    if (picture) target.set(picture.samples);
    const place = picture?.place ?? (await read(target));
    if (!picture) kept.push({ samples: target.slice(), place });
    return place;
  };
}
