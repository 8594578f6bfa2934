import {
  type Convert,
  defineTransform,
  type FormatChange,
  type PixelFormat,
  type Plane,
  type Size,
  type StreamFormat,
  type Transform,
  type TransformFormats,
  type VideoFrame,
  z,
} from '@wave-mezzanine/core';
import type { Rectangle } from '../format/packing.js';
import { type GuardFill, type ScaleWindow, windowScaler } from './scale-window.js';

export interface Cutting {
  /** The part to take, in a picture of the size `within`, which stands for the whole frame. */
  readonly window: Rectangle;
  readonly within: Size;
  readonly resolution: Size;
  readonly pixelFormat: PixelFormat;
  readonly guardBand?: number | undefined;
  readonly guardFill?: GuardFill | undefined;
}

type Planes = readonly Plane[];

export const depthOf = (pixelFormat: PixelFormat): number => Number(/p(\d+)le$/.exec(pixelFormat)?.[1] ?? 8);

/** Gives a function that cuts each of a picture's planes. It learns their sizes from the first that it is given. */
export function planeCutter(cutting: Cutting, fromFormat: PixelFormat): (from: Planes, to: Planes) => void {
  const { window, within, resolution, pixelFormat, guardBand = 0, guardFill = 'smear' } = cutting;
  const scalerFor = (from: Size, to: Size): ScaleWindow =>
    windowScaler({
      window: {
        left: (window.left * from.width) / within.width,
        width: (window.width * from.width) / within.width,
        top: (window.top * from.height) / within.height,
        height: (window.height * from.height) / within.height,
      },
      to,
      guard: [(guardBand * to.width) / resolution.width, (guardBand * to.height) / resolution.height],
      fill: guardFill,
      fromDepth: depthOf(fromFormat),
      toDepth: depthOf(pixelFormat),
    });
  const scalers: ScaleWindow[] = [];
  return (from: Planes, to: Planes): void =>
    to.forEach((plane: Plane, index: number): void =>
      (scalers[index] ??= scalerFor(from[index]!, plane))(from[index]!, plane),
    );
}

/** Stretches a part of the picture over a frame of its own, inside any guard band. */
export const cut: Transform<Cutting> = defineTransform({
  name: 'cut',
  options: z.custom<Cutting>(),
  format: (_input: StreamFormat, { resolution, pixelFormat }: Cutting): FormatChange => ({ resolution, pixelFormat }),
  setup({ input }: TransformFormats, cutting: Cutting): Convert {
    const cutPlanes = planeCutter(cutting, input.pixelFormat);
    return (from: VideoFrame, to: VideoFrame): void => cutPlanes(from.planes, to.planes);
  },
});
