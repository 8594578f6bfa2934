import { type FamilyName, SPLICING_FAMILY } from '../families.js';
import type { Row } from '../matrix/row.js';
import { AUDIO_BRANDS, STRUCTURAL_BRANDS, UNMADE_PROFILES, VIDEO_PROFILES, type VideoBrand } from '../profiles.js';
import type { PlannedTrack, Scheme, Settings, UnmadeRow } from './plan-types.js';
import { audioSettings, videoSettings } from './settings.js';

export interface RowOptions {
  readonly families: readonly FamilyName[];
  readonly prefix?: string | undefined;
  /** For the rows that ask for encryption and name no scheme. */
  readonly scheme?: Scheme | undefined;
}

const BRANDS = [...Object.keys(VIDEO_PROFILES), ...AUDIO_BRANDS, ...Object.keys(UNMADE_PROFILES)];
const ENCRYPTED_ID = /[_-](enc|cenc|cbcs)$/i;

function idOf(row: Row): string {
  // A spreadsheet may give a number decimals.
  const id = row
    .text('Stream ID')
    .normalize('NFKC')
    .replace(/^(\d+)[.,]0+$/, '$1');
  if (!/^[a-z0-9][\w-]{0,63}$/i.test(id)) throw row.unexpected('Stream ID', 'up to 64 letters, digits, "_" and "-"');
  return id;
}

function brandsOf(row: Row): { brand: string; structure: string } {
  // WAVE's own caac.csv has these two the other way round.
  const isSwapped = /^cmf[c2]$/.test(row.word('wave_profile')) && BRANDS.includes(row.word('cmaf_profile'));
  return {
    brand: row.choice(isSwapped ? 'cmaf_profile' : 'wave_profile', BRANDS),
    structure: row.choice(isSwapped ? 'wave_profile' : 'cmaf_profile', STRUCTURAL_BRANDS, 'cmf2'),
  };
}

function schemeOf(row: Row, id: string, usual: Scheme): Scheme | undefined {
  const [suffix, cell] = [ENCRYPTED_ID.exec(id)?.[1]?.toLowerCase(), row.word('cenc')];
  if (cell === 'cenc' || cell === 'cbcs') return cell;
  if (row.flag('cenc', suffix !== undefined)) return suffix === 'cenc' || suffix === 'cbcs' ? suffix : usual;
  if (suffix) throw row.fault('cenc', 'it is FALSE, but the ID says that the vector is encrypted');
  return undefined;
}

function audioName(id: string): string {
  // WAVE publishes the one row of its caac.csv as at1.
  if (id.toLowerCase() === 'audio') return 'at1';
  return /^\d/.test(id) ? `at${id}` : id;
}

function audioCodecOf(row: Row): string {
  const named = /he[-_]?aac([-_]?v2)?/.exec(row.word('mezzanine radius'));
  return row.choice(
    'audio codec',
    ['aac_lc', 'he_aac', 'he_aac_v2'],
    named ? (named[1] ? 'he_aac_v2' : 'he_aac') : 'aac_lc',
  );
}

/** The vectors of one row: one for each family, or one of audio. */
export function planRow(
  row: Row,
  { families, prefix, scheme: usual = 'cenc' }: RowOptions,
): (PlannedTrack | UnmadeRow)[] {
  const [id, { brand, structure }] = [idOf(row), brandsOf(row)];
  const scheme = schemeOf(row, id, usual);
  const [clearId, splice] = [id.replace(ENCRYPTED_ID, ''), /splice_(main|ad)/i.exec(id)?.[0].toLowerCase()];
  const group = (scheme ?? (splice ? `${brand}-splicing` : brand)).toUpperCase();
  const placed = (middle: string, name: string): { id: string; row: Row; group: string; home: string } => ({
    ...{ id, row, group },
    home: `${brand}_sets/${middle}/${splice ?? name}${scheme ? `-${scheme}` : ''}`,
  });
  const track = (middle: string, name: string, family: FamilyName | undefined, settings: Settings): PlannedTrack => ({
    ...{ kind: 'track', family, settings, scheme, isChunked: false },
    ...placed(middle, name),
  });
  if (brand in VIDEO_PROFILES) {
    const name = /^t\d/.test(clearId) ? clearId : `t${clearId}`;
    return families
      .filter((family: FamilyName): boolean => !splice || family === SPLICING_FAMILY)
      .map((family: FamilyName): PlannedTrack =>
        track(family, name, family, videoSettings(row, brand as VideoBrand, structure, family, prefix)),
      );
  }
  const codec = AUDIO_BRANDS.includes(brand) ? audioCodecOf(row) : brand;
  if (codec === 'aac_lc') return [track(codec, audioName(clearId), undefined, audioSettings(row, brand, structure))];
  const reason = UNMADE_PROFILES[brand] ?? 'it needs an HE-AAC encoder, which FFmpeg lacks';
  return [{ kind: 'unmade', family: undefined, reason, ...placed(codec, audioName(clearId)) }];
}
