import { isDeepStrictEqual } from 'node:util';
import { invalidOption, MezzanineError } from '@wave-mezzanine/core';
import type { FamilyName } from '../families.js';
import { SAMPLE_ENTRIES, VIDEO_PROFILES } from '../profiles.js';
import { nameOf, type PlanEntry, type PlannedSet, type PlannedTrack, type VideoSettings } from './plan-types.js';

export type SwitchingSets = Readonly<Record<string, readonly string[]>>;

/** WAVE's switching sets: the profiles of their members, and their IDs. */
const WAVE_SETS: Readonly<Record<string, readonly [brands: string, ids: string]>> = {
  ss1: ['cfhd chdf', '19 20 23 24 25 28 32 34'],
  ss2_chh1: ['chh1', '10 11 12'],
  ss3_cud1: ['cud1', '30 31 32'],
  ss4_clg1: ['clg1', '50 51 52 53'],
  ss5_chd1: ['chd1', '70 71 72 73'],
};
/** WAVE cuts its AVC chunked vector from this row, and not from the first that has `pframes`. */
const WAVE_CHUNKED_AVC = 't16';

export function isKnownAs(entry: PlanEntry, id: string): boolean {
  return [entry.id, nameOf(entry)].some((name: string): boolean => name.toLowerCase() === id.toLowerCase());
}

/** An encrypted row takes the samples of the clear one with its ID, unless its other columns differ. */
export function withOriginal(track: PlannedTrack, tracks: readonly PlannedTrack[]): PlannedTrack {
  const isOriginal = ({ home, settings }: PlannedTrack): boolean =>
    `${home}-${track.scheme}` === track.home && isDeepStrictEqual(settings, track.settings);
  return track.scheme ? { ...track, original: tracks.find(isOriginal) } : track;
}

/** One for each profile that has a clear `pframes` row among the video tracks of one family. */
export function chunkedVectors(tracks: readonly PlannedTrack[]): PlannedTrack[] {
  const chosen = new Map<string, PlannedTrack>();
  for (const track of tracks) {
    const { brand, fragmentType } = track.settings as VideoSettings;
    if (fragmentType !== 'pframes' || track.scheme) continue;
    if (!chosen.has(brand) || nameOf(track) === WAVE_CHUNKED_AVC) chosen.set(brand, track);
  }
  return Array.from(chosen.values(), (original: PlannedTrack): PlannedTrack => {
    const home = original.home.replace(/[^/]+$/, 'chunked');
    return { ...original, id: 'chunked', group: 'chunked', home, isChunked: true, original };
  });
}

/** What a player cannot change in mid-stream, by the column that sets it. */
function sharedFacts({ settings, scheme }: PlannedTrack): Readonly<Record<string, unknown>> {
  const { brand, sampleEntry, segmentFrames, frameRate, duration, hlgSei, structure } = settings as VideoSettings;
  const { codec, content } = VIDEO_PROFILES[brand];
  return {
    wave_profile: `${codec} ${content}`,
    cmaf_profile: structure,
    'sample entry': SAMPLE_ENTRIES[sampleEntry].type,
    'CMAF frag dur': (segmentFrames * frameRate.denominator) / frameRate.numerator,
    duration,
    cenc: scheme,
    'HLG SEI': hlgSei,
  };
}

function setOf(name: string, family: FamilyName, members: readonly PlannedTrack[]): PlannedSet {
  const [first] = members as [PlannedTrack];
  for (const member of members) {
    const differing = Object.entries(sharedFacts(member)).find(
      ([column, value]: [string, unknown]): boolean => sharedFacts(first)[column] !== value,
    );
    if (differing) {
      const reason = `it differs from row "${first.id}", and both are in the switching set ${name}`;
      throw new MezzanineError('INVALID_OPTION', `${member.row.place}, column "${differing[0]}": ${reason}.`);
    }
  }
  const group = (first.scheme ?? first.settings.brand).toUpperCase();
  return { kind: 'set', id: name, home: `switching_sets/${family}/${name}`, group, family, members };
}

/** WAVE's sets whose rows are all among the video tracks of one family, and the user's own. */
export function switchingSets(tracks: readonly PlannedTrack[], family: FamilyName, own: SwitchingSets): PlannedSet[] {
  const sets: PlannedSet[] = [];
  for (const [name, [brands, ids]] of Object.entries(WAVE_SETS)) {
    const members = ids
      .split(' ')
      .map((id: string): PlannedTrack | undefined =>
        tracks.find(
          (track: PlannedTrack): boolean => nameOf(track) === `t${id}` && brands.includes(track.settings.brand),
        ),
      );
    if (!(name in own) && !members.includes(undefined)) sets.push(setOf(name, family, members as PlannedTrack[]));
  }
  for (const [name, ids] of Object.entries(own)) {
    const members = ids.map((id: string): PlannedTrack => {
      const [found, ...others] = tracks.filter((track: PlannedTrack): boolean => isKnownAs(track, id));
      if (!found || others.length > 0) throw invalidOption(`the switching set ${name}`, 'the ID of one video row', id);
      return found;
    });
    sets.push(setOf(name, family, [...new Set(members)]));
  }
  return sets;
}
