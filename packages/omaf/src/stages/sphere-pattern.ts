import {
  type Clip,
  type Colour,
  createSource,
  type FormatOptions,
  MezzanineError,
  type Painter,
  type SourceHandler,
  type StreamFormat,
  type VideoFrame,
} from '@wave-mezzanine/core';
import type { Rectangle } from '../format/packing.js';
import { directionAt } from '../format/projection.js';
import { eyesIn, packingOf, type StereoMode, stereoSchema } from '../stereo.js';

/** Options of the 360° test pattern. Its default size is 3840x1920. */
export interface SpherePatternOptions extends FormatOptions {
  /** Whether to draw a view for each eye. Default: `mono`. */
  readonly stereo?: StereoMode | undefined;
}

/** In degrees. */
const [CELL, MARKER, MARKER_FROM_TOP, PARALLAX] = [15, 6, 72, 2];
const DEGREES_A_SECOND = 45;

function cellColour(x: number, y: number): Colour {
  const [forward, left, up] = directionAt('equirectangular', [(x + CELL / 2) / 360, (y + CELL / 2) / 180]);
  const level = (part: number): number => Math.round(120 + 90 * part + (((x + y) / CELL) % 2) * 20);
  return [level(forward), level(left), level(up)];
}

function paintView(painter: Painter, view: Rectangle, markerX: number): void {
  const across = (degrees: number): number =>
    view.left + Math.round((Math.max(0, Math.min(360, degrees)) * view.width) / 360);
  const down = (degrees: number): number => view.top + Math.round((degrees * view.height) / 180);
  const square = (x: number, y: number, side: number, colour: Colour): void => {
    const [width, height] = [across(x + side) - across(x), down(y + side) - down(y)];
    if (width * height > 0) painter.fillRect({ x: across(x), y: down(y), width, height }, colour);
  };
  for (let y = 0; y < 180; y += CELL) for (let x = 0; x < 360; x += CELL) square(x, y, CELL, cellColour(x, y));
  for (const x of [markerX, markerX - 360]) square(x, MARKER_FROM_TOP, MARKER, 'white');
}

/**
 * An equirectangular test pattern with no sound. It is red ahead, green to the left and blue above, and a white square
 * circles the viewer every eight seconds. In stereo the square seems nearer than the rest.
 *
 * @example
 * await encode(spherePattern({ duration: 5 }).pipe(graticule()), 'sphere.mp4');
 */
export function spherePattern({ stereo = 'mono', resolution, ...rest }: SpherePatternOptions = {}): Clip {
  if (!stereoSchema.safeParse(stereo).success)
    throw new MezzanineError('INVALID_OPTION', `spherePattern: "stereo" is one of ${stereoSchema.options.join(', ')}.`);
  return createSource({ ...rest, resolution: resolution ?? '3840x1920' }, (format: StreamFormat): SourceHandler => ({
    video(painter: Painter, { time }: VideoFrame): void {
      for (const [eye, view] of eyesIn(format, packingOf(stereo)).entries())
        paintView(painter, view, (180 + DEGREES_A_SECOND * time - PARALLAX * eye) % 360);
    },
  }));
}
