import type { Size, VideoFrame } from '@wave-mezzanine/core';
import { pngOf } from './png.js';
import { thumbnail } from './thumbnail.js';

/** Tiles shrink until a row of them, or a column, is no longer than this. */
const MAX_TILED_SIDE = 1920;
const GAP = 4;
const GAP_GREY = 128;

/** A picture of one or more frames, row after row. */
export interface ContactSheet extends Size {
  place(frame: VideoFrame, position: number): void;
  toPng(): Buffer;
}

/** The numbers of `count` frames at even steps, from the first to the last. */
export function spreadFrames(count: number, frameCount: number): number[] {
  const length = Math.min(count, frameCount);
  const step = (frameCount - 1) / Math.max(1, length - 1);
  return Array.from({ length }, (_: unknown, position: number): number => 1 + Math.round(position * step));
}

/** A sheet of one frame is that frame, pixel for pixel. */
export function createContactSheet(frameSize: Size, count: number): ContactSheet {
  const columns = Math.ceil(Math.sqrt(count));
  const rows = Math.ceil(count / columns);
  const longestSide = Math.max(columns * frameSize.width, rows * frameSize.height);
  const scale = count === 1 ? 1 : Math.min(1, MAX_TILED_SIDE / longestSide);
  const scaled = (side: number): number => Math.max(1, Math.round(side * scale));
  const tile = { width: scaled(frameSize.width), height: scaled(frameSize.height) };
  const [width, height] = [columns * (tile.width + GAP) - GAP, rows * (tile.height + GAP) - GAP];

  const rgba = new Uint8Array(width * height * 4).fill(GAP_GREY);
  return {
    width,
    height,
    place(frame: VideoFrame, position: number): void {
      const picture = thumbnail(frame, tile).rgba;
      const [left, top] = [
        (position % columns) * (tile.width + GAP),
        Math.floor(position / columns) * (tile.height + GAP),
      ];
      for (let y = 0; y < tile.height; y++) {
        rgba.set(picture.subarray(4 * y * tile.width, 4 * (y + 1) * tile.width), 4 * ((top + y) * width + left));
      }
    },
    toPng: (): Buffer => pngOf({ width, height, rgba }),
  };
}
