import { MezzanineError, type Rect, type Size, sizeText } from '@wave-mezzanine/core';

/** Refuses a frame that would cut an annotation. Readers look for each in a fixed place, so it cannot be moved. */
export function requireInside(rect: Rect, frame: Size): void {
  if (rect.x >= 0 && rect.y >= 0 && rect.x + rect.width <= frame.width && rect.y + rect.height <= frame.height) return;
  throw new MezzanineError(
    'DOES_NOT_FIT',
    `it is ${sizeText(rect)} pixels at (${rect.x}, ${rect.y}), which does not fit in a ${sizeText(frame)} frame.`,
    { remedy: 'Use a larger or wider frame (WAVE’s layout fits down to 9:16), or leave this stage out.' },
  );
}
