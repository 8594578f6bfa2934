import {
  damaged,
  type Movie,
  type MpdSegment,
  readFragments,
  readMovie,
  type Representation,
  required,
  type Track,
} from '@wave-mezzanine/isobmff';
import { CONTENT_LIMITS, type MediaTrack, type Segment, type StoredSample } from './content.js';
import { fileSegments } from './file-segments.js';
import { checkSample, mediaTrackOf, tileIdsOf } from './media-track.js';
import { at, checkLimit, fileNameOf, type Storage } from './storage.js';

async function samplesIn(
  storage: Storage,
  urls: readonly string[],
  movie: Movie,
  track: Track,
  time: number,
): Promise<StoredSample[]> {
  const [found, times] = [[] as StoredSample[], new Map([[track.id, time]])];
  for (const url of urls) {
    const source = await storage.open(url);
    await at(fileNameOf(url), async (): Promise<void> => {
      for await (const { tracks } of readFragments(source, movie, times)) {
        for (const { trackId, samples } of tracks) {
          for (const sample of trackId === track.id ? samples : []) {
            checkSample(sample, track);
            checkLimit(found.push({ ...sample, source }), CONTENT_LIMITS.maxSamples / 8, 'samples in a segment');
          }
        }
      }
      if (found.length === 0) throw damaged(`There is no sample of track ${track.id}.`);
    });
  }
  return found;
}

/** Reads a Representation's header. Its segments are read when their samples are asked for. */
export async function openRepresentation(storage: Storage, { template, baseUrl }: Representation): Promise<MediaTrack> {
  const url = template?.initialization ?? baseUrl;
  const source = await storage.open(url);
  return at(fileNameOf(url), async (): Promise<MediaTrack> => {
    const movie = await readMovie(source);
    // An extractor's header holds its tiles' tracks too.
    const track =
      movie.tracks.find((one: Track): boolean => tileIdsOf(one).length > 0) ?? required(movie.tracks[0], 'track');
    if (!template) return mediaTrackOf(movie, track, (await fileSegments(source, movie)).get(track.id)!);
    const listed = [...template.segments()];
    const { timescale } = template;
    const origin = (listed[0]?.time ?? 0) / timescale;
    const segments = listed.map(({ urls, time, duration }: MpdSegment): Segment => ({
      start: time / timescale - origin,
      duration: duration / timescale,
      samples: (): Promise<StoredSample[]> =>
        samplesIn(storage, urls, movie, track, Math.round((time / timescale) * track.timescale)),
    }));
    return mediaTrackOf(movie, track, segments, origin);
  });
}
