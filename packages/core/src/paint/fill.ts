import type { Plane, VideoFrame } from '../stream/video-frame.js';
import type { Ink, Palette } from './palette.js';
import type { Rect } from './rect.js';

/** How much of the sample at `position` lies between `from` and `to`. */
const covered = (position: number, from: number, to: number): number =>
  Math.min(position + 1, to) - Math.max(position, from);

/** Fills a rectangle whose edges may cut through samples, as they do in a subsampled plane. */
function fillPlane({ samples, width }: Plane, rect: Rect, code: number, opacity: number): void {
  const [left, right, bottom] = [rect.x, rect.x + rect.width, rect.y + rect.height];
  const blend = (row: number, from: number, to: number, rowShare: number): void => {
    for (let x = from; x < to; x++) {
      const old = samples[row + x]!;
      samples[row + x] = Math.round(old + (code - old) * rowShare * covered(x, left, right));
    }
  };
  const [first, firstWhole, endWhole, end] = [Math.floor(left), Math.ceil(left), Math.floor(right), Math.ceil(right)];
  for (let y = Math.floor(rect.y); y < bottom; y++) {
    const row = y * width;
    const rowShare = opacity * covered(y, rect.y, bottom);
    if (rowShare < 1) {
      blend(row, first, end, rowShare);
    } else {
      samples.fill(code, row + firstWhole, row + endWhole);
      if (first < firstWhole) blend(row, first, firstWhole, 1);
      if (endWhole < end) blend(row, endWhole, end, 1);
    }
  }
}

/** `rect` is in whole pixels, inside the frame. */
export function fillChroma({ planes }: VideoFrame, { layout }: Palette, rect: Rect, { codes, alpha }: Ink): void {
  const [across, down] = [1 << layout.shiftX, 1 << layout.shiftY];
  const scaled = { x: rect.x / across, y: rect.y / down, width: rect.width / across, height: rect.height / down };
  fillPlane(planes[1], scaled, codes[1], alpha / 255);
  fillPlane(planes[2], scaled, codes[2], alpha / 255);
}

/** `rect` is in whole pixels, inside the frame. */
export function fill(frame: VideoFrame, palette: Palette, rect: Rect, ink: Ink): void {
  fillPlane(frame.planes[0], rect, ink.codes[0], ink.alpha / 255);
  fillChroma(frame, palette, rect, ink);
}
