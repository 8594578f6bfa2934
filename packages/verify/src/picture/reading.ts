import { LIMITS } from '@wave-mezzanine/core';
import { type BitPatternFields, parseQrPayload, type QrPayloadFields } from '@wave-mezzanine/overlays';
import type { FlashStrip } from './flash-strip.js';
import type { Tint } from './patches.js';

export interface Code extends QrPayloadFields {
  /** An index into `CELLS`. Unknown for a code that only ZBar read. */
  readonly cell: number | undefined;
}

/** What one picture says. */
export interface Reading {
  /** The clearest first. A camera can catch two frames in one picture. */
  readonly codes: readonly Code[];
  /** With ZBar as the reader, a code that is there although ZBar reads none. */
  readonly refused?: Code | undefined;
  readonly bits: BitPatternFields | undefined;
  /** Something like a code is there, but does not decode. Whatever ruined it may have changed the bit pattern. */
  readonly ruined: boolean;
  /** The square's level where its place is known, and else where it may be. Absent where the picture says nothing. */
  readonly flash: number | FlashStrip | undefined;
  readonly tint: Tint | undefined;
}

/** A list of one code, or of none where the text is not a WAVE payload. */
export function codeOf(text: string, cell: number | undefined): Code[] {
  const fields = parseQrPayload(text);
  const valid = fields && fields.number <= LIMITS.maxFrames && Number(fields.rateText) > 0;
  return valid ? [{ ...fields, cell }] : [];
}
