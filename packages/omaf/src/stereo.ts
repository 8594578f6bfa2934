import { type Size, z } from '@wave-mezzanine/core';
import { eyeRectangle, type Rectangle, type StereoPacking } from './format/packing.js';

/** Whether a picture holds one view or two. The left eye's view is on top, or on the left. */
export type StereoMode = 'mono' | 'top-bottom' | 'side-by-side';

export const stereoSchema = z.enum(['mono', 'top-bottom', 'side-by-side']);

export const packingOf = (mode: StereoMode | undefined): StereoPacking | undefined =>
  mode === 'mono' ? undefined : mode;

/** Where each eye's view lies. */
export function eyesIn({ width, height }: Size, stereo: StereoPacking | undefined): Rectangle[] {
  return (stereo ? [0, 1] : [0]).map((eye: number): Rectangle => eyeRectangle(stereo, eye, width, height));
}

/** The size of a picture that holds a view of this size for each eye. */
export function withBothEyes({ width, height }: Size, stereo: StereoPacking | undefined): Size {
  return {
    width: stereo === 'side-by-side' ? 2 * width : width,
    height: stereo === 'top-bottom' ? 2 * height : height,
  };
}
