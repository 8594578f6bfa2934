import { depthOf, type PictureFormat, samplesOf } from '../pictures/picture-format.js';

/** In 8-bit codes. The white of an HDR annotation is about 145. */
const [DARK, BRIGHT] = [56, 128];
/** The busiest row of a QR code has about 25, and that of the bit pattern 100. */
const LEAST_EDGES = 16;

/**
 * Whether some row goes sharply from black to white and back, again and again. Most footage does not, which spares it
 * the search for annotations: that costs more than scoring a short clip.
 */
export function mayBeAnnotated(bytes: Uint8Array, format: PictureFormat): boolean {
  const { width, height } = format.size;
  const [samples, shift] = [samplesOf(bytes, format), depthOf(format.pixelFormat) - 8];
  // An enlarged picture has softer edges.
  const widestEdge = 1 + Math.ceil(Math.max(width, height) / 480);
  for (let y = 0; y < height; y += 2) {
    let [edges, greys, wasBright] = [0, Infinity, false];
    for (let at = y * width, end = at + width; at < end; at++) {
      const luma = samples[at]! >> shift;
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
