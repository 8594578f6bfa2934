import { canvasLibrary, type Size, type VideoFrame } from '@wave-mezzanine/core';
import { thumbnail } from './thumbnail.js';

/** Tiles shrink until a row of them, or a column, is no longer than this. */
const MAX_TILED_SIDE = 1920;
const GAP = 4;
const GAP_COLOUR = '#808080';

/** A picture of one or more frames, row after row. */
export interface ContactSheet extends Size {
  place(frame: VideoFrame, position: number): void;
  toPng(): Promise<Buffer>;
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

  const canvas = canvasLibrary().createCanvas(width, height);
  const context = canvas.getContext('2d');
  context.fillStyle = GAP_COLOUR;
  context.fillRect(0, 0, width, height);
  return {
    width,
    height,
    place(frame: VideoFrame, position: number): void {
      const image = context.createImageData(tile.width, tile.height);
      image.data.set(thumbnail(frame, tile).rgba);
      const [column, row] = [position % columns, Math.floor(position / columns)];
      context.putImageData(image, column * (tile.width + GAP), row * (tile.height + GAP));
    },
    toPng: (): Promise<Buffer> => canvas.encode('png'),
  };
}
