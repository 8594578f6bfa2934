import { type FrameRange, parseSeconds, rateFraction, type StreamFormat, type TimeInput } from '@wave-mezzanine/core';

/** How a long stream is divided. */
export interface PieceOptions {
  /**
   * A stream that is longer than this many seconds is encoded in pieces, which a later run can resume from. 0 keeps
   * every stream whole. Default: 300.
   */
  readonly pieceLength?: TimeInput | undefined;
}

const DEFAULT_PIECE_SECONDS = 300;
/** With fewer, an encoder that reorders frames gives them other decoding times than the next piece follows on from. */
const MIN_PIECE_FRAMES = 4;

/** The frames of each piece. A stream that stays whole is one piece. */
export function cutIntoPieces({ frameCount, frameRate }: StreamFormat, { pieceLength }: PieceOptions): FrameRange[] {
  const seconds = parseSeconds(pieceLength ?? DEFAULT_PIECE_SECONDS, 'the piece length');
  const frames = seconds.equals(0) ? frameCount : seconds.mul(rateFraction(frameRate)).ceil().valueOf();
  const size = Math.max(MIN_PIECE_FRAMES, frames);
  // The last piece takes in a remainder that is too short to stand alone.
  const pieces = Math.max(1, Math.ceil((frameCount - MIN_PIECE_FRAMES + 1) / size));
  return Array.from({ length: pieces }, (_: unknown, index: number): FrameRange => ({
    first: index * size,
    count: index === pieces - 1 ? frameCount - index * size : size,
  }));
}
