import { createRequire } from 'node:module';
import type * as Canvas from '@napi-rs/canvas';
import { MezzanineError } from '../errors.js';
import { LIMITS } from '../format/limits.js';
import type { Size } from '../format/resolution.js';
import { invalidOption } from '../options.js';
import type { Mask, Sprite } from './images.js';

/** The Canvas 2D drawing API. */
export type CanvasContext = Canvas.SKRSContext2D;

/** Draws on a transparent canvas whose origin is its own top left. */
export type CanvasDrawing = (context: CanvasContext) => void;

let library: typeof Canvas | undefined;

/** Loaded on first use: it is a large binary, and many jobs draw nothing. */
export function canvasLibrary(): typeof Canvas {
  try {
    return (library ??= createRequire(import.meta.url)('@napi-rs/canvas') as typeof Canvas);
  } catch (error) {
    throw new MezzanineError('UNEXPECTED', `The drawing library did not load on ${process.platform}-${process.arch}.`, {
      remedy:
        'Install again on this machine, without --omit=optional: @napi-rs/canvas ships its binary as an optional package.',
      cause: error,
    });
  }
}

/**
 * Draws a sprite with the Canvas 2D API. Do it once in `setup`, and paint the sprite on every frame.
 *
 * @example
 * const ring = rasterise({ width: 64, height: 64 }, (context) => context.strokeRect(4, 4, 56, 56));
 */
export function rasterise(size: Size, draw: CanvasDrawing): Sprite {
  const [width, height] = [Math.round(size.width), Math.round(size.height)];
  if (![width, height].every((side: number): boolean => side >= 1 && side <= LIMITS.maxSide)) {
    throw invalidOption("a canvas's sides", `1 to ${LIMITS.maxSide} pixels`, `${size.width}x${size.height}`);
  }
  const context = canvasLibrary().createCanvas(width, height).getContext('2d');
  const drawn: unknown = draw(context);
  if (drawn instanceof Promise) {
    // The pixels are read now, so whatever it drew later would be lost without a word.
    drawn.catch((): void => undefined);
    throw new MezzanineError('INVALID_OPTION', 'A Canvas drawing cannot be async.', {
      remedy: 'Await what it needs first, and then draw.',
    });
  }
  return { width, height, rgba: context.getImageData(0, 0, width, height).data };
}

/** The shape of a sprite, without its colours. */
export function maskOf({ width, height, rgba }: Sprite): Mask {
  const coverage = new Uint8Array(width * height);
  for (let pixel = 0; pixel < coverage.length; pixel++) coverage[pixel] = rgba[pixel * 4 + 3]!;
  return { width, height, coverage };
}
