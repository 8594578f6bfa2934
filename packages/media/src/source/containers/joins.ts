import { ascending, least } from '@wave-mezzanine/core';
import { type MultiplexScan, type SoundStretch, TICKS, type VideoPacket } from './multiplex-scan.js';
import { SLIP } from './steady-rate.js';
import type { CounterBreak } from './transport-stream.js';

/** Less than this can be the reordering of pictures, or a muxer's carelessness. */
const SMALL_STEP = 0.5 * TICKS;
/** With no other sign of a join, a gap is a pause up to these lengths. Sound seldom pauses, while a screen recording does. */
const LONGEST_PAUSE = { withSound: 10 * TICKS, silent: 60 * TICKS };
/** A camera puts this many bytes before each packet, which ffprobe's positions include. */
const POSITION_SLACK = 4;

/** Pictures that were written in one go, and can be decoded with no others. */
export interface Piece {
  readonly pictures: VideoPacket[];
  /** The last byte position that is known to come before it. */
  readonly after: number;
  /** Files whose timestamps follow on were joined inside it, and it has lost no picture data. */
  hasSeams: boolean;
}

/** A time in which a piece's pictures follow each other, or pause. */
export interface Span {
  readonly start: number;
  end: number;
  lastDuration: number;
}

function soundRunsThrough({ sound }: MultiplexScan, from: number, to: number, first: number, last: number): boolean {
  return [...sound.values()].some((stretches: readonly SoundStretch[]): boolean =>
    stretches.some(
      ({ start, end, position, lastPosition }: SoundStretch): boolean =>
        start < from + (to - from) / 4 && end > to - (to - from) / 4 && position <= last && lastPosition >= first,
    ),
  );
}

function soundRestartsNear({ sound }: MultiplexScan, time: number): boolean {
  return [...sound.values()].some((stretches: readonly SoundStretch[]): boolean =>
    stretches.slice(1).some(({ start }: SoundStretch): boolean => Math.abs(start - time) < SLIP),
  );
}

/** Splits pictures where separate files were joined. `breaks` is absent for a programme stream, which has no counters. */
export function piecesOf(scan: MultiplexScan, videoId: number, breaks: readonly CounterBreak[] | undefined): Piece[] {
  const pieces: Piece[] = [];
  const torn = new Set<Piece | undefined>();
  let [after, latest, nextBreak] = [-1, -Infinity, 0];

  function startsPiece(packet: VideoPacket, before: VideoPacket, isSeam: boolean): boolean {
    const { pts, dts, key, position } = packet;
    if (dts < before.dts - SMALL_STEP) return true;
    if (!key || Number.isNaN(position)) return false;
    // In a programme stream that can be a slip of the picture's stamps, unless the sound starts anew as well.
    if (packet.timed && pts <= latest) return breaks !== undefined || soundRestartsNear(scan, pts);
    const end = latest + before.duration;
    const gap = Math.min(pts - end, dts - before.dts - before.duration);
    const programmeLimit = scan.sound.size > 0 ? SMALL_STEP : LONGEST_PAUSE.withSound;
    const jumps = breaks ? isSeam && gap > before.duration / 2 : gap > programmeLimit;
    return jumps && !soundRunsThrough(scan, end, pts, after, position);
  }

  scan.pictures.forEach((packet: VideoPacket, index: number): void => {
    const crossed: CounterBreak[] = [];
    while (breaks?.[nextBreak] && breaks[nextBreak]!.position <= packet.position + POSITION_SLACK)
      crossed.push(breaks[nextBreak++]!);
    const before = scan.pictures[index - 1];
    const isSeam = packet.key && crossed.length > 0;
    const isLoss = ({ id, position }: CounterBreak): boolean =>
      id === videoId && !(isSeam && position >= packet.position);
    if (!before || startsPiece(packet, before, isSeam)) {
      pieces.push({ pictures: [], after, hasSeams: false });
      latest = -Infinity;
    } else if (crossed.some(isLoss)) {
      torn.add(pieces.at(-1));
    } else if (isSeam) {
      pieces.at(-1)!.hasSeams = true;
    }
    pieces.at(-1)!.pictures.push(packet);
    latest = Math.max(latest, packet.pts);
    if (!Number.isNaN(packet.position)) after = packet.position;
  });
  return pieces.map((piece: Piece): Piece => (torn.has(piece) ? { ...piece, hasSeams: false } : piece));
}

/** Splits a piece's time where it jumps forward in mid-stream. */
export function spansOfPiece({ pictures, after }: Piece, scan: MultiplexScan, lastByte: number): Span[] {
  const timed = pictures.filter((packet: VideoPacket): boolean => packet.timed);
  const delay = timed.length > 0 ? least(timed.map(({ pts }: VideoPacket): number => pts)) - pictures[0]!.dts : 0;
  // A programme stream times only some pictures. The times of all are those of their decoding, a little later.
  const shown = pictures
    .map(({ pts, dts, duration }: VideoPacket): [number, number] => [
      timed.length < pictures.length ? dts + delay : pts,
      duration,
    ])
    .sort(([a]: [number, number], [b]: [number, number]): number => ascending(a, b));
  const longestPause = scan.sound.size > 0 ? LONGEST_PAUSE.withSound : LONGEST_PAUSE.silent;
  const spans: Span[] = [];
  for (const [start, lastDuration] of shown) {
    const open = spans.at(-1);
    const end = start + lastDuration;
    const follows =
      open && (start - open.end <= longestPause || soundRunsThrough(scan, open.end, start, after, lastByte));
    if (follows) Object.assign(open, { end, lastDuration });
    else spans.push({ start, end, lastDuration });
  }
  return spans;
}
