import type { Plane, VideoFrame } from '../stream/video-frame.js';
import type { Ink, Palette } from './palette.js';
import type { Rect } from './rect.js';

/** Below this width, a loop is quicker than a call to `fill`. The border's sides are thousands of such rows. */
const NARROW = 16;

/** Whole samples that a rectangle covers equally: from, up to, and by what share. */
type Band = readonly [from: number, to: number, share: number];

/** Splits a stretch into the samples that it covers whole, and those at its ends that it cuts through. */
function bandsOf(from: number, length: number): Band[] {
  const to = from + length;
  const [first, end] = [Math.ceil(from), Math.floor(to)];
  if (first > end) return [[end, first, length]];
  const bands: Band[] = [
    [first - 1, first, first - from],
    [first, end, 1],
    [end, end + 1, to - end],
  ];
  return bands.filter(([start, stop, share]: Band): boolean => share > 0 && start < stop);
}

function fillBlock({ samples, width }: Plane, rows: Band, columns: Band, code: number, share: number): void {
  // Whole numbers that the engine knows as such index an array fastest.
  const length = (columns[1] - columns[0]) | 0;
  const end = (rows[1] * width) | 0;
  for (let start = (rows[0] * width + columns[0]) | 0; start < end; start += width) {
    if (share < 1) {
      for (let at = start; at < start + length; at++) samples[at] = samples[at]! + (code - samples[at]!) * share + 0.5;
    } else if (length < NARROW) {
      for (let at = start; at < start + length; at++) samples[at] = code;
    } else {
      samples.fill(code, start, start + length);
    }
  }
}

/** Fills a rectangle whose edges may cut through samples, as they do in a subsampled plane. */
function fillPlane(plane: Plane, rect: Rect, code: number, opacity: number): void {
  const across = bandsOf(rect.x, rect.width);
  for (const rows of bandsOf(rect.y, rect.height)) {
    for (const columns of across) fillBlock(plane, rows, columns, code, opacity * rows[2] * columns[2]);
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
