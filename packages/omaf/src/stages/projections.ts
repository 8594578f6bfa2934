import {
  type Convert,
  defineTransform,
  type FormatChange,
  type Plane,
  type ResolutionInput,
  type StreamFormat,
  type Transform,
  type VideoFrame,
  z,
} from '@wave-mezzanine/core';
import type { Projection } from '../format/projection.js';
import { remap, type Remapping, remapping } from './remap.js';

/** Options of `toCubeMap`. */
export interface CubeMapOptions {
  /** The side of one face, an even number of pixels. Default: a quarter of the picture's width. */
  readonly faceSize?: number | undefined;
}

/** Options of `toEquirectangular`. */
export interface EquirectangularOptions {
  /** The new size. Default: four faces wide and two high. */
  readonly resolution?: ResolutionInput | undefined;
}

/** Interpolating needs two chroma samples each way. */
const SMALLEST_SIDE = 4;

function projector(from: Projection, to: Projection): Convert {
  const tables: Remapping[] = [];
  return (input: VideoFrame, output: VideoFrame): void =>
    input.planes.forEach((plane: Plane, index: number): void => {
      const target = output.planes[index]!;
      remap((tables[index] ??= remapping(from, plane, to, target)), plane, target);
    });
}

/**
 * Turns an equirectangular picture of one eye into OMAF's cube map, three faces across and two down.
 *
 * @example
 * await encode(toCubeMap(clip, { faceSize: 512 }), 'cube.mp4');
 */
export const toCubeMap: Transform<CubeMapOptions> = defineTransform({
  name: 'to-cube-map',
  options: z.strictObject({ faceSize: z.int().min(SMALLEST_SIDE).multipleOf(2).optional() }),
  format({ width, height }: StreamFormat, { faceSize = 2 * Math.ceil(width / 8) }: CubeMapOptions): FormatChange {
    if (Math.min(width, height) < SMALLEST_SIDE) throw new Error(`each side must be at least ${SMALLEST_SIDE} pixels.`);
    return { resolution: { width: 3 * faceSize, height: 2 * faceSize } };
  },
  setup: (): Convert => projector('equirectangular', 'cubemap'),
});

/**
 * Turns OMAF's cube map of one eye into an equirectangular picture.
 *
 * @example
 * await encode(toEquirectangular(cube, { resolution: '2048x1024' }), 'flat.mp4');
 */
export const toEquirectangular: Transform<EquirectangularOptions> = defineTransform({
  name: 'to-equirectangular',
  options: z.strictObject({ resolution: z.custom<ResolutionInput>().optional() }),
  format({ width, height }: StreamFormat, { resolution }: EquirectangularOptions): FormatChange {
    const face = height / 2;
    if (width !== 3 * face || face % 2 > 0 || face < SMALLEST_SIDE)
      throw new Error(`a cube map is 3 by 2 square faces with even sides, and ${width}x${height} is not.`);
    return { resolution: resolution ?? { width: 4 * face, height: 2 * face } };
  },
  setup: (): Convert => projector('cubemap', 'equirectangular'),
});
