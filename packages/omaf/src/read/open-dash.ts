import { damaged, type Mpd, readMpd, type Representation, unsupported } from '@wave-mezzanine/isobmff';
import { invo } from '../format/boxes.js';
import { type Descriptors, readDescriptors } from '../format/read-descriptors.js';
import { type Content, CONTENT_LIMITS, type ListedTrack, type MediaTrack, type TrackRole } from './content.js';
import { openRepresentation } from './dash-track.js';
import { at, checkLimit, once, type Storage } from './storage.js';

type DashTrack = ListedTrack & { readonly dash: NonNullable<ListedTrack['dash']> };

function checkSize({ representations }: Mpd): void {
  if (representations.some(({ period }: Representation): boolean => period !== representations[0]!.period))
    throw unsupported('The MPD has several Periods, and only one is read.');
  let count = 0;
  for (const { template, duration = 0 } of representations) {
    const [first] = template?.segments() ?? [];
    if (first) count += (first.urls.length * duration * template!.timescale) / first.duration;
    checkLimit(count, CONTENT_LIMITS.maxSegments, 'segments in the MPD');
  }
}

const dependenciesOf = ({ attributes }: Representation): string[] =>
  attributes['dependencyId']?.trim().split(/\s+/, CONTENT_LIMITS.maxTiles + 1) ?? [];

/** The tracks that an extractor may draw on: those of its preselection's sets, or else those that it depends on. */
function candidatesFor({ dash }: DashTrack, tracks: readonly DashTrack[]): DashTrack[][] {
  const { tileSets } = dash.descriptors;
  const names = tileSets ?? dependenciesOf(dash.representation);
  checkLimit(names.length, CONTENT_LIMITS.maxTiles, 'tiles in a preselection');
  return names.map((name: string): DashTrack[] => {
    const found = tracks.filter((one: DashTrack): boolean => (tileSets ? one.id : one.dash.representation.id) === name);
    if (found.length > 0) return found.sort(byQuality);
    throw damaged(`It needs ${tileSets ? 'AdaptationSet' : 'Representation'} ${name}, which the MPD does not have.`);
  });
}

function byQuality(a: DashTrack, b: DashTrack): number {
  const rank = ({ dash }: DashTrack): number =>
    dash.descriptors.quality?.regions[0]?.ranking ?? Number(dash.representation.attributes['qualityRanking']);
  const rate = ({ dash }: DashTrack): number => Number(dash.representation.attributes['bandwidth']);
  return rank(a) - rank(b) || rate(b) - rate(a) || 0;
}

/** References are by track id, which only the tiles' own headers give. */
async function tilesOf(extractor: DashTrack, tracks: readonly DashTrack[]): Promise<ListedTrack[][]> {
  const { tileIds } = await extractor.open();
  const sets = await at(extractor.name, (): DashTrack[][] => {
    checkLimit(tileIds.length, CONTENT_LIMITS.maxTiles, 'references to tiles');
    return candidatesFor(extractor, tracks);
  });
  const headers = await Promise.all(sets.map(([best]: DashTrack[]): Promise<MediaTrack> => best!.open()));
  return tileIds.map((id: number, index: number): ListedTrack[] => {
    // Where the sets' files all use one id, only the order tells them apart.
    const serves = ({ ids }: MediaTrack): boolean => ids.includes(id);
    const set = sets[headers[index] && serves(headers[index]) ? index : headers.findIndex(serves)];
    if (!set) throw damaged(`${extractor.name}: It refers to track ${id}, which none of its tiles in the MPD is.`);
    return set;
  });
}

export function openDash(storage: Storage, text: string, url: string): Content {
  const mpd = readMpd(text, url);
  checkSize(mpd);
  const described = mpd.representations.map((one: Representation): Descriptors => readDescriptors(mpd, one));
  const tileSets = new Set(described.flatMap(({ tileSets = [] }: Descriptors): readonly string[] => tileSets));
  const dependedOn = new Set(mpd.representations.flatMap(dependenciesOf));

  const tracks = mpd.representations.map((representation: Representation, index: number): DashTrack => {
    const { attributes, adaptationSet } = representation;
    const [descriptors, id] = [described[index]!, adaptationSet.attributes['id'] ?? representation.id];
    const roleOf = (codecs: string, type: string): TrackRole => {
      if (codecs.startsWith(invo.type)) return 'orientation';
      if (!type.startsWith('video')) return type.startsWith('audio') ? 'sound' : 'other';
      if (descriptors.tileSets?.length || /\b(hvc2|hev2)\b/.test(codecs)) return 'extractor';
      return tileSets.has(id) || dependedOn.has(representation.id) ? 'tile' : 'picture';
    };
    const role = roleOf(attributes['codecs'] ?? '', attributes['mimeType'] ?? attributes['contentType'] ?? '');
    const track: DashTrack = {
      id,
      name: representation.id === id ? `track ${id}` : `track ${id} (${representation.id})`,
      role,
      dash: { representation, descriptors },
      open: once((): Promise<MediaTrack> => openRepresentation(storage, representation)),
      tiles: once(async (): Promise<ListedTrack[][]> => tilesOf(track, tracks)),
    };
    return track;
  });
  return { kind: 'dash', brands: undefined, tracks, images: [] };
}
