import {
  attributeIn,
  childrenNamed,
  damaged,
  type Mpd,
  type Representation,
  type XmlElement,
} from '@wave-mezzanine/isobmff';
import { OMAF_NAMESPACE, OMAF_SCHEMES, REGION_ATTRIBUTES } from './descriptors.js';
import type { StereoPacking } from './packing.js';
import type { Projection } from './projection.js';
import {
  type Coverage,
  type CoveredRegion,
  projectionOfCode,
  type QualityRanking,
  type RankedRegion,
  stereoOfCode,
} from './signalling.js';
import { ANGLE_UNITS } from './sphere-fields.js';
import type { SphereRegion } from './sphere.js';

/** What an MPD says of one representation. */
export interface Descriptors {
  readonly projection: Projection | undefined;
  readonly stereo: StereoPacking | undefined;
  readonly isPacked: boolean;
  readonly coverage: Coverage | undefined;
  readonly quality: QualityRanking | undefined;
  /** Of an extractor: the ids of its tiles' sets. */
  readonly tileSets: readonly string[] | undefined;
}

function numberIn(node: XmlElement, name: string): number | undefined {
  const text = attributeIn(node, OMAF_NAMESPACE, name) ?? node.attributes[name];
  if (text === undefined) return undefined;
  const word = text.trim();
  if (word === 'true' || word === 'false') return Number(word === 'true');
  if (/^[-+]?\d{1,10}$/.test(word)) return Number(word);
  throw damaged(`The attribute "${name}" is ${JSON.stringify(text.slice(0, 40))}, and must be a whole number.`);
}

function regionOf(node: XmlElement): SphereRegion {
  const region = { azimuth: 0, elevation: 0, tilt: 0, azimuthRange: 360, elevationRange: 180 };
  for (const [key, name] of REGION_ATTRIBUTES)
    region[key] = (numberIn(node, name) ?? region[key] * ANGLE_UNITS) / ANGLE_UNITS;
  return region;
}

/** No more than the boxes can hold. */
function regionsIn(list: XmlElement, name: string): XmlElement[] {
  const nodes = childrenNamed(list, name);
  if (nodes.length > 255) throw damaged(`A descriptor has ${nodes.length} regions, and OMAF allows 255.`);
  return nodes;
}

function coverageOf(list: XmlElement): Coverage {
  const regions = regionsIn(list, 'coverageInfo').map((node: XmlElement): CoveredRegion => ({
    ...regionOf(node),
    view: numberIn(node, 'view_idc'),
  }));
  return { shape: numberIn(list, 'shape_type') ?? 0, defaultView: numberIn(list, 'default_view_idc'), regions };
}

function qualityOf(list: XmlElement): QualityRanking {
  const nodes = regionsIn(list, 'qualityInfo');
  const rest = numberIn(list, 'remaining_area_flag') ? nodes.at(-1) : undefined;
  return {
    shape: numberIn(list, 'shape_type') ?? 0,
    isLocal: numberIn(list, 'quality_ranking_local_flag') === 1,
    resolutionsDiffer: numberIn(list, 'quality_type') === 1,
    defaultView: numberIn(list, 'default_view_idc'),
    regions: nodes.map((node: XmlElement): RankedRegion => ({
      ranking: numberIn(node, 'quality_ranking') ?? 0,
      view: numberIn(node, 'view_idc'),
      originalWidth: numberIn(node, 'orig_width'),
      originalHeight: numberIn(node, 'orig_height'),
      region: node === rest ? undefined : regionOf(node),
    })),
  };
}

/** Thousands of Representations may share an element, which is then still read only once. */
function remembered<Result>(read: (node: XmlElement) => Result): (node: XmlElement) => Result {
  const results = new WeakMap<XmlElement, Result>();
  return (node: XmlElement): Result => {
    if (!results.has(node)) results.set(node, read(node));
    return results.get(node)!;
  };
}

/** The first id is the extractor's. More than a byte can number are of no use. */
const setIdsIn = (list: string = ''): string[] => list.trim().split(/\s+/, 257);

/** What one level of the MPD says itself. */
const statedOn = remembered((level: XmlElement): Partial<Descriptors> => {
  const all = ['EssentialProperty', 'SupplementalProperty', 'FramePacking'].flatMap((kind: string): XmlElement[] =>
    childrenNamed(level, kind),
  );
  const find = (scheme: string): XmlElement | undefined =>
    all.find(
      ({ attributes }: XmlElement): boolean => attributes['schemeIdUri']?.toLowerCase() === scheme.toLowerCase(),
    );
  const [projection, stereo] = [find(OMAF_SCHEMES.projection), find(OMAF_SCHEMES.stereo)];
  const [coverage] = childrenNamed(find(OMAF_SCHEMES.coverage), 'cc');
  const [quality] = childrenNamed(find(OMAF_SCHEMES.quality), 'sphRegionQuality');
  const [first, ...tileSets] = setIdsIn(find(OMAF_SCHEMES.preselection)?.attributes['value']?.split(',', 2)[1]);
  return {
    ...(projection && { projection: projectionOfCode(numberIn(projection, 'projection_type') ?? 0) }),
    ...(stereo && { stereo: stereoOfCode(numberIn(stereo, 'value') ?? 0) }),
    ...(find(OMAF_SCHEMES.packing) && { isPacked: true }),
    ...(coverage && { coverage: coverageOf(coverage) }),
    ...(quality && { quality: qualityOf(quality) }),
    ...(first === level.attributes['id'] && { tileSets }),
  };
});

/** A preselection may be an element of the Period instead of a descriptor. Gives the tiles' sets by the extractor's. */
const preselectionsIn = remembered((period: XmlElement): Map<string | undefined, string[]> => {
  const lists = childrenNamed(period, 'Preselection').map(({ attributes }: XmlElement): string[] =>
    setIdsIn(attributes['preselectionComponents']),
  );
  return new Map(lists.map(([first, ...tiles]: string[]): [string | undefined, string[]] => [first, tiles]));
});

export function readDescriptors({ root }: Mpd, { period, adaptationSet, element }: Representation): Descriptors {
  return {
    projection: statedOn(period).projection ?? statedOn(root).projection,
    stereo: undefined,
    isPacked: false,
    coverage: undefined,
    quality: undefined,
    tileSets: preselectionsIn(period).get(adaptationSet.attributes['id']),
    ...statedOn(adaptationSet),
    ...statedOn(element),
  };
}
