import { open } from 'node:fs/promises';
import {
  counted,
  invalidOption,
  type JobControls,
  MezzanineError,
  parseOptions,
  throwIfAborted,
  z,
} from '@wave-mezzanine/core';
import { unsupported } from '@wave-mezzanine/isobmff';
import { writeOutputs } from '@wave-mezzanine/media';
import { annexBOf, chooseTiles, codedPictures, firstPicture } from '../read/coded-pictures.js';
import { type Content, type ListedTrack, tracksIn } from '../read/content.js';
import { pictureFormatOf, startingUnits } from '../read/picture-layout.js';
import { listedUrls, pathOfUrl, withContent } from './local-content.js';

/** What `extractOmaf` can be told. */
export interface ExtractOmafOptions extends JobControls {
  /**
   * The track's id in a file. In an MPD, the id of its AdaptationSet or of its Representation. It may be left out
   * where there is only one extractor or whole picture.
   */
  readonly track?: number | string | undefined;
  /** Where tiles come in several qualities: which to take, from 1 for the best. One for all, or one for each tile. Default: 1. */
  readonly quality?: number | readonly number[] | undefined;
  /** Takes only this segment, counting from 1. */
  readonly segment?: number | undefined;
}

/** What `extractOmaf` wrote. */
export interface ExtractedStream {
  /** The bitstream's file. */
  readonly path: string;
  /** The id of the track, or of its AdaptationSet. */
  readonly track: string;
  /** Those of its tiles in the extractor's order, or of their Representations. */
  readonly tiles: readonly string[];
  /** How many pictures it has. */
  readonly frames: number;
  /** Of a picture, in pixels. */
  readonly width: number;
  /** Of a picture, in pixels. */
  readonly height: number;
}

const rank = z.int().min(1);
const schema = z.object({
  track: z.union([z.int().min(0), z.string()]).optional(),
  quality: z.union([rank, z.array(rank).min(1)]).default(1),
  segment: rank.optional(),
});

const ownId = ({ id, dash }: ListedTrack): string => dash?.representation.id ?? id;

/** An MPD's ids need not be those of the tracks in its files. */
async function withTrackId(tracks: readonly ListedTrack[], wanted: string): Promise<ListedTrack[]> {
  const found: ListedTrack[] = [];
  for (const track of tracks) {
    const opened = await track.open().catch((): undefined => undefined);
    if (opened?.header.id === Number(wanted)) found.push(track);
  }
  return found;
}

async function findTrack(content: Content, wanted: string | undefined): Promise<ListedTrack> {
  const whole = tracksIn(content, 'extractor', 'picture');
  if (whole.length === 0)
    throw unsupported(content.kind === 'image' ? 'It is a still image, which has no tracks.' : 'It has no video.');
  const named = (idOf: (track: ListedTrack) => string): ListedTrack[] =>
    tracksIn(content, 'extractor', 'picture', 'tile').filter((track: ListedTrack): boolean => idOf(track) === wanted);
  const inSet = named(({ id }: ListedTrack): string => id);
  const listed = wanted === undefined ? whole : inSet.length > 0 ? inSet : named(ownId);
  const found = listed.length > 0 ? listed : await withTrackId(whole, wanted!);
  if (found.length === 1) return found[0]!;
  const choices =
    found.length > 0 && wanted !== undefined ? found.map(ownId) : whole.map(({ id }: ListedTrack): string => id);
  const problem =
    found.length === 0
      ? `There is no video track ${JSON.stringify(wanted)}.`
      : `There are ${found.length} tracks to choose from.`;
  throw new MezzanineError('INVALID_OPTION', problem, {
    remedy: `Give one of these as the track: ${[...new Set(choices)].join(', ')}.`,
  });
}

async function tilesFor(track: ListedTrack, ranks: readonly number[]): Promise<ListedTrack[]> {
  const sets = await track.tiles();
  if (ranks.length > 1 && ranks.length !== sets.length)
    throw invalidOption('quality', `one number, or one for each of the ${counted(sets.length, 'tile')},`, ranks);
  const most = Math.max(1, ...sets.map(({ length }: readonly ListedTrack[]): number => length));
  if (ranks.some((one: number, tile: number): boolean => one > (ranks.length > 1 ? sets[tile]!.length : most)))
    throw invalidOption('quality', `at most ${most}`, ranks.length > 1 ? ranks : ranks[0]);
  return chooseTiles(track, (tile: number): number => (ranks[tile] ?? ranks[0]!) - 1);
}

/**
 * Writes one video track of an OMAF file or MPD as a plain HEVC bitstream, which any decoder plays. An extractor track
 * is resolved from its tiles. It needs no FFmpeg.
 *
 * @example
 * await extractOmaf('tiles/tiles.mpd', 'front.265', { track: 49 });
 */
export async function extractOmaf(
  input: string,
  output: string,
  options: ExtractOmafOptions = {},
): Promise<ExtractedStream> {
  const { track: wanted, quality, segment } = parseOptions('extractOmaf', schema, options);
  const { signal, onProgress } = options;
  return withContent(input, signal, async (content: Content): Promise<ExtractedStream> => {
    const listed = await findTrack(content, wanted?.toString());
    const [track, tiles] = [await listed.open(), await tilesFor(listed, [quality].flat())];
    const { length } = track.segments;
    if (segment !== undefined && segment > length) throw invalidOption('segment', `at most ${length}`, segment);
    const [first, end] = segment === undefined ? [0, length] : [segment - 1, segment];
    const start = await firstPicture(track, tiles, first);
    const { width, height } = pictureFormatOf(startingUnits(track, start));
    const seconds = track.segments[end - 1]!.start + track.segments[end - 1]!.duration - track.segments[first]!.start;
    const expected = Math.round(seconds / (start.duration || Infinity));
    const inputs = [input, ...Array.from(listedUrls(content), pathOfUrl)];
    return writeOutputs(
      [output],
      { inputs, signal },
      async ([partial]: readonly [string]): Promise<ExtractedStream> => {
        const file = await open(partial, 'w');
        let frames = 0;
        try {
          for (let index = first; index < end; index++) {
            for await (const picture of codedPictures(track, index, tiles)) {
              throwIfAborted(signal);
              await file.writeFile(annexBOf(track, picture, frames === 0));
              frames++;
              onProgress?.({ frames, totalFrames: Math.max(frames, expected) });
            }
          }
        } finally {
          await file.close();
        }
        return { path: output, track: listed.id, tiles: tiles.map(ownId), frames, width, height };
      },
    );
  });
}
