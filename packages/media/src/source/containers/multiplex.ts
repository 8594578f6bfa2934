import type { Slice } from '../../ffmpeg/arguments.js';
import type { ProbedStream } from '../../ffmpeg/probe.js';
import { type Opening, probeOpening } from '../opening.js';
import { type PartContent, type Timeline, timelineOf } from '../timeline.js';
import { type Piece, piecesOf } from './joins.js';
import { type MultiplexScan, scanMultiplex, type SoundStretch, TICKS, type VideoPacket } from './multiplex-scan.js';
import { partsOfPiece } from './piece-parts.js';
import { type CounterBreak, PACKET_BYTES, readTransportLayout } from './transport-stream.js';

/** The sound of a piece starts within this of its picture. */
const SOUND_LEAD = 2 * TICKS;

/** Containers that can be joined by putting one file after another: transport streams, and programme streams such as VOB. */
export const isMultiplex = (container: string): boolean => container === 'mpegts' || container === 'mpeg';

const positionOf = ({ pictures, after }: Piece): number => pictures[0]!.position || after;

/** Where a track passes into each piece, which is not the very byte at which the picture does. */
function soundBorders(
  stretches: readonly SoundStretch[],
  pieces: readonly Piece[],
  borders: readonly number[],
): number[] {
  return borders.map((border: number, index: number): number => {
    if (index === 0 || index === pieces.length) return border;
    const distance = ({ position }: SoundStretch): number => Math.abs(position - border);
    const { pictures, after } = pieces[index]!;
    const isOwn = ({ start, position }: SoundStretch): boolean =>
      Math.abs(start - pictures[0]!.pts) < SOUND_LEAD && position > after && position < borders[index + 1]!;
    const own = stretches.filter(isOwn).sort((a: SoundStretch, b: SoundStretch): number => distance(a) - distance(b));
    return own[0]?.position ?? border;
  });
}

/** The bytes that hold each track's sound for one piece. A track that has none there is left out. */
function soundSlices(
  { sound }: MultiplexScan,
  bordersOf: ReadonlyMap<number, readonly number[]>,
  index: number,
  container: string,
): Map<number, Slice> {
  const slices = new Map<number, Slice>();
  for (const [id, stretches] of sound) {
    const [start = 0, end = 0] = bordersOf.get(id)!.slice(index);
    if (stretches.some(({ position, lastPosition }: SoundStretch): boolean => position < end && lastPosition >= start))
      slices.set(id, { container, start, end });
  }
  return slices;
}

/** The parts of bytes in which the streams and their codecs stay the same. */
async function readRecording(
  path: string,
  whole: Slice,
  opening: Opening,
  breaks: readonly CounterBreak[] | undefined,
  signal: AbortSignal | undefined,
): Promise<PartContent[]> {
  const { file, video, audio } = opening;
  const others = file.streams.filter((stream: ProbedStream): boolean => stream !== video && !audio.includes(stream));
  const ignored = new Set(others.map((stream: ProbedStream): number => stream.index));
  const scan = await scanMultiplex(path, whole, video, ignored, signal);
  const pieces = piecesOf(scan, Number(video.id), breaks);
  const borders = [whole.start, ...pieces.slice(1).map(positionOf), whole.end];
  const bordersOf = new Map<number, number[]>();
  for (const [id, stretches] of scan.sound) bordersOf.set(id, soundBorders(stretches, pieces, borders));

  const parts: PartContent[] = [];
  for (const [index, piece] of pieces.entries()) {
    if (pieces.length > 1 && !piece.pictures.some(({ key }: VideoPacket): boolean => key)) continue;
    const slice = { ...whole, start: borders[index]!, end: borders[index + 1]! };
    // A transport stream's tables, which name its codecs, come before its first picture.
    const withTables = breaks && index > 0 ? { ...slice, start: piece.after + PACKET_BYTES } : slice;
    const own = pieces.length > 1 ? await probeOpening(path, { slice: withTables, signal }, video.id) : opening;
    const sound = soundSlices(scan, bordersOf, index, whole.container);
    parts.push(...(await partsOfPiece(path, { ...piece, opening: own, slice, sound }, scan, signal)));
  }
  return parts;
}

/** Nothing in these containers says that a file was joined, or where it ends, so all of it is scanned. */
export async function readMultiplex(
  path: string,
  opening: Opening,
  signal: AbortSignal | undefined,
): Promise<Timeline> {
  const { format_name: container, size } = opening.file.format;
  const layout = container === 'mpegts' ? await readTransportLayout(path, signal) : undefined;
  const starts = [0, ...(layout?.recordings ?? [])];
  const parts: PartContent[] = [];
  for (const [index, start] of starts.entries()) {
    const slice = { container, start, end: starts[index + 1] ?? Number(size) };
    const own = starts.length > 1 ? await probeOpening(path, { slice, signal }, opening.video.id) : opening;
    parts.push(...(await readRecording(path, slice, own, layout?.breaks, signal)));
  }
  const still = parts.length === 1 && parts[0]!.length.valueOf() <= parts[0]!.lastFrameDuration;
  return timelineOf(path, parts, { truncated: layout?.cut ?? false, still });
}
