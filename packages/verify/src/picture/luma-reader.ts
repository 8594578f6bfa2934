import type { Size } from '@wave-mezzanine/core';
import { likelyContent, type VideoInput } from '../video-input.js';
import { readBitPattern } from './bit-pattern-reader.js';
import { fullFraming } from './framing.js';
import { PictureReader } from './picture-reader.js';
import { holdsCode } from './sampled-qr.js';
import { Tile, type View } from './view.js';

// These are for a video that the caller decodes into `luma`, at `size` and with 8 bits.

function lumaView(luma: Uint8Array, size: Size): View {
  const whole = { x: 0, y: 0, ...size };
  const tile = new Tile(luma, size.width, whole, whole);
  return { size, filters: '', bytes: luma, qr: tile, bitPattern: tile, overview: [tile, tile, tile] };
}

/** Only the codes and the bit patterns that it reads mean anything, as it sees no colour. */
export function lumaReader(luma: Uint8Array, size: Size, video: VideoInput): PictureReader {
  return new PictureReader(lumaView(luma, size), likelyContent(video));
}

/** Whether there is a bit pattern, or something like a code, where a mezzanine has them. No code is decoded. */
export function looksLikeMezzanine(luma: Uint8Array, size: Size, video: VideoInput): boolean {
  const [view, content] = [lumaView(luma, size), likelyContent(video)];
  return readBitPattern(view, content) !== undefined || holdsCode(view.qr, fullFraming(size, content));
}
