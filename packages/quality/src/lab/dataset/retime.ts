import type { Span } from '@wave-mezzanine/core';
import type { PictureReader } from '../../score/pictures/picture-reader.js';

/** More than a container's rounding moves a time, in frames. */
const ROUNDING = 0.02;

/** Only the pictures from `first` to `last`, counted from 0. */
export function withinFrames(reader: PictureReader, { first, last }: Span): PictureReader {
  let index = 0;
  return {
    async read(target: Uint8Array): Promise<number | undefined> {
      while (index <= last) {
        const time = await reader.read(target);
        if (time === undefined || index++ >= first) return time;
      }
      return undefined;
    },
    close: (): Promise<void> | void => reader.close(),
  };
}

/**
 * Drops and repeats pictures as FFmpeg's fps filter does: each place shows the last picture whose time rounds to it or
 * to an earlier one. A file with no times of its own is `steady` at its `ownRate`.
 */
export function atRate(reader: PictureReader, rate: number, ownRate: number, steady: boolean): PictureReader {
  let [shown, next]: (Uint8Array | undefined)[] = [];
  let [place, count, nextPlace, hasEnded] = [0, 0, 0, false];
  let [start, last] = [0, 0];
  const advance = async (length: number): Promise<void> => {
    [shown, next] = [next, shown ?? new Uint8Array(length)];
    const time = await reader.read(next);
    hasEnded = time === undefined;
    if (count++ === 0) start = time ?? 0;
    last = time === undefined || steady ? (count === 1 ? 0 : last + 1 / ownRate) : time - start;
    nextPlace = Math.round(last * rate + ROUNDING);
  };
  return {
    async read(target: Uint8Array): Promise<number | undefined> {
      while (!hasEnded && nextPlace <= place) await advance(target.length);
      if (!shown || nextPlace <= place) return undefined;
      target.set(shown);
      return place++ / rate;
    },
    close: (): Promise<void> | void => reader.close(),
  };
}
