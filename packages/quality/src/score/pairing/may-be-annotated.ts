import type { Size } from '@wave-mezzanine/core';
import type { ScoredVideo } from '../pictures/open-video.js';
import { lumaBytes, type PictureFormat } from '../pictures/picture-format.js';
import { hasFinderPattern } from './finder-pattern.js';

/** How many pictures are searched for an annotation. A starved encode can take seconds to become readable. */
export const PATIENCE = { reference: 5, distorted: 120 };
/** In 8-bit codes. The white of an HDR annotation is about 145. */
const [DARK, BRIGHT] = [56, 128];
/** The busiest row of a QR code has about 25, and that of the bit pattern 100. */
const LEAST_EDGES = 16;

/** Whether some row goes sharply from black to white and back, again and again. */
function hasStripes(samples: Uint8Array, { width, height }: Size): boolean {
  // An enlarged picture has softer edges.
  const widestEdge = 1 + Math.ceil(Math.max(width, height) / 480);
  for (let y = 0; y < height; y += 2) {
    let [edges, greys, wasBright] = [0, Infinity, false];
    for (let at = y * width, end = at + width; at < end; at++) {
      const luma = samples[at]!;
      if (luma > DARK && luma < BRIGHT) {
        greys++;
        continue;
      }
      if (greys > widestEdge) edges = 0;
      else if (luma >= BRIGHT !== wasBright && ++edges >= LEAST_EDGES) return true;
      greys = 0;
      wasBright = luma >= BRIGHT;
    }
  }
  return false;
}

/** Most pictures fail this, which spares them the search for annotations: that costs more than scoring a short clip. */
export async function mayBeAnnotated(bytes: Uint8Array, format: PictureFormat, video: ScoredVideo): Promise<boolean> {
  const [luma, { size }] = [lumaBytes(bytes, format), format];
  if (!hasStripes(luma, size)) return false;
  return hasFinderPattern(luma, size) || (await import('@wave-mezzanine/verify')).looksLikeMezzanine(luma, size, video);
}
