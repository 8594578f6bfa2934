import { Fraction } from 'fraction.js';
import type { Slice } from '../../ffmpeg/arguments.js';
import type { ProbedStream } from '../../ffmpeg/probe.js';
import { dropsAtChange } from '../change-notices.js';
import { type Opening, probeOpening } from '../opening.js';
import { type KeyFrame, originOf, type PartContent, type ShapeChange } from '../timeline.js';
import { type Piece, type Span, spansOfPiece } from './joins.js';
import { type MultiplexScan, TICKS, unwrapped, type VideoPacket } from './multiplex-scan.js';
import { type PixelShape, pixelShapes } from './pixel-shapes.js';
import { countedPictures } from './steady-rate.js';

/** A piece, and where its picture and sound lie. */
export interface PlacedPiece extends Piece {
  readonly opening: Opening;
  readonly slice: Slice;
  readonly sound: ReadonlyMap<number, Slice>;
}

/** One part for each span of a piece's time. */
function partsOfSpans(piece: PlacedPiece, shapes: readonly PixelShape[], scan: MultiplexScan): PartContent[] {
  const { opening, slice, sound, hasSeams } = piece;
  const isTransport = slice.container === 'mpegts';
  // A decoder may drop a picture where the shape changes, which would spoil the count.
  const counted = isTransport || shapes.length > 0 ? undefined : countedPictures(piece.pictures, opening.video);
  const pictures = counted ?? piece.pictures;
  const keys = pictures.filter(({ key, position }: VideoPacket): boolean => isTransport && key && position >= 0);
  // Sound may lead only at the very start. Later parts follow with no held picture between them.
  const origin = originOf(opening, slice.start === 0);
  const first = unwrapped(origin.mul(TICKS).round().valueOf(), pictures[0]!.pts);
  const spans = spansOfPiece({ ...piece, pictures }, scan, slice.end).filter(({ end }: Span): boolean => end > first);
  return spans.map((span: Span, index: number): PartContent => {
    const start = index === 0 ? first : span.start;
    const timeOf = (pts: number): number => (pts - start) / TICKS;
    return {
      ...opening,
      audio: opening.audio.filter(({ id }: ProbedStream): boolean => sound.has(Number(id))),
      origin: origin.add(start - first, TICKS),
      pictureDelay: new Fraction(0),
      length: new Fraction(span.end - start, TICKS),
      lastFrameDuration: span.lastDuration / TICKS,
      multiplex: {
        ...{ slice, sound, hasSeams, isCounted: counted !== undefined },
        keyFrames: keys.map(({ pts, position }: VideoPacket): KeyFrame => ({ time: timeOf(pts), position })),
        shapes: shapes.map(({ pts, pixelAspect }: PixelShape): ShapeChange => ({ time: timeOf(pts), pixelAspect })),
      },
    };
  });
}

/**
 * Where MPEG-2 changes its size or shape, FFmpeg's decoder drops the picture that it is holding back. So a transport
 * stream is cut there, where it can be, and that picture comes out at the end of its bytes.
 */
export async function partsOfPiece(
  path: string,
  piece: PlacedPiece,
  scan: MultiplexScan,
  signal: AbortSignal | undefined,
): Promise<PartContent[]> {
  const { pictures, slice: whole } = piece;
  const { video, audio } = piece.opening;
  const shapes = await pixelShapes(path, whole, video, pictures, signal);
  const needsCuts = whole.container === 'mpegts' && dropsAtChange(video.codec_name);
  const cuts = shapes.slice(1).filter(({ isClosed }: PixelShape): boolean => needsCuts && isClosed);
  const starts = [0, ...cuts.map(({ index }: PixelShape): number => index)];
  const parts: PartContent[] = [];
  for (const [section, from] of starts.entries()) {
    const to = starts[section + 1] ?? pictures.length;
    const start = from === 0 ? whole.start : pictures[from]!.position;
    const slice = { ...whole, start, end: pictures[to]?.position ?? whole.end };
    const opening = from === 0 ? piece.opening : { ...(await probeOpening(path, { slice, signal }, video.id)), audio };
    const found = partsOfSpans({ ...piece, pictures: pictures.slice(from, to), slice, opening }, shapes, scan);
    parts.push(
      ...found.map((part: PartContent, index: number): PartContent => ({ ...part, runsOn: from > 0 && index === 0 })),
    );
  }
  return parts;
}
