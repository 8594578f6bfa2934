import { type ByteSource, damaged, readMovie, type Track } from '@wave-mezzanine/isobmff';
import { invo } from '../format/boxes.js';
import { type Content, CONTENT_LIMITS, type ListedTrack, type MediaTrack, type TrackRole } from './content.js';
import { fileSegments } from './file-segments.js';
import { idsOf, mediaTrackOf, tileIdsOf } from './media-track.js';
import { at, checkLimit, once } from './storage.js';

export async function openFile(source: ByteSource): Promise<Content> {
  const movie = await readMovie(source);
  checkLimit(movie.tracks.length, CONTENT_LIMITS.maxTracks, 'tracks');
  const segments = await fileSegments(source, movie);
  const referred = new Set(movie.tracks.flatMap(tileIdsOf));
  const byId = new Map<number, ListedTrack[]>();

  const roleOf = (track: Track): TrackRole => {
    if (track.handler === 'soun') return 'sound';
    if (track.handler !== 'vide') return track.sampleEntries[0]!.type === invo.type ? 'orientation' : 'other';
    if (tileIdsOf(track).length > 0) return 'extractor';
    return idsOf(track).some((id: number): boolean => referred.has(id)) ? 'tile' : 'picture';
  };
  const servers = async (id: number): Promise<ListedTrack[]> => {
    const found = byId.get(id);
    if (!found) throw damaged(`It refers to track ${id}, which is not a tile of the file.`);
    const ranks = new Map<ListedTrack, number>();
    for (const tile of found) ranks.set(tile, (await tile.open()).quality?.regions[0]?.ranking ?? 0);
    return found.toSorted((a: ListedTrack, b: ListedTrack): number => ranks.get(a)! - ranks.get(b)!);
  };
  const tracks = movie.tracks.map((header: Track): ListedTrack => {
    const name = `track ${header.id}`;
    const listed: ListedTrack = {
      id: String(header.id),
      name,
      role: roleOf(header),
      open: once((): Promise<MediaTrack> =>
        at(name, (): MediaTrack => mediaTrackOf(movie, header, segments.get(header.id)!)),
      ),
      tiles: once((): Promise<ListedTrack[][]> =>
        at(name, (): Promise<ListedTrack[][]> => {
          checkLimit(tileIdsOf(header).length, CONTENT_LIMITS.maxTiles, 'references to tiles');
          return Promise.all(tileIdsOf(header).map(servers));
        }),
      ),
    };
    if (listed.role === 'tile')
      for (const id of new Set(idsOf(header))) byId.set(id, [...(byId.get(id) ?? []), listed]);
    return listed;
  });
  return { kind: 'file', brands: movie.brands, tracks, images: [] };
}
