import {
  attributeIn,
  childrenNamed,
  damaged,
  descriptorsOf,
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

function coverageOf(list: XmlElement): Coverage {
  const regions = childrenNamed(list, 'coverageInfo').map((node: XmlElement): CoveredRegion => ({
    ...regionOf(node),
    view: numberIn(node, 'view_idc'),
  }));
  return { shape: numberIn(list, 'shape_type') ?? 0, defaultView: numberIn(list, 'default_view_idc'), regions };
}

function qualityOf(list: XmlElement): QualityRanking {
  const nodes = childrenNamed(list, 'qualityInfo');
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

/** A descriptor may be a `Preselection` element of the Period instead, whose first component is the extractor. */
function tileSetsOf(
  { period, adaptationSet }: Representation,
  descriptor: XmlElement | undefined,
): string[] | undefined {
  const lists = [
    descriptor?.attributes['value']?.split(',')[1],
    ...childrenNamed(period, 'Preselection').map(
      ({ attributes }: XmlElement): string | undefined => attributes['preselectionComponents'],
    ),
  ];
  for (const list of lists) {
    const [own, ...tiles] = list?.trim().split(/\s+/) ?? [];
    if (own !== undefined && own === adaptationSet.attributes['id']) return tiles;
  }
  return undefined;
}

export function readDescriptors({ root }: Mpd, representation: Representation): Descriptors {
  const outermost = { ...representation, element: representation.period, adaptationSet: root };
  const find = (scheme: string, level: Representation = representation): XmlElement | undefined =>
    ['EssentialProperty', 'SupplementalProperty', 'FramePacking'].flatMap((kind: string): XmlElement[] =>
      descriptorsOf(level, kind, scheme),
    )[0];
  const projection = find(OMAF_SCHEMES.projection) ?? find(OMAF_SCHEMES.projection, outermost);
  const stereo = find(OMAF_SCHEMES.stereo);
  const [coverage] = childrenNamed(find(OMAF_SCHEMES.coverage), 'cc');
  const [quality] = childrenNamed(find(OMAF_SCHEMES.quality), 'sphRegionQuality');
  return {
    projection: projection && projectionOfCode(numberIn(projection, 'projection_type') ?? 0),
    stereo: stereo && stereoOfCode(numberIn(stereo, 'value') ?? 0),
    isPacked: find(OMAF_SCHEMES.packing) !== undefined,
    coverage: coverage && coverageOf(coverage),
    quality: quality && qualityOf(quality),
    tileSets: tileSetsOf(representation, find(OMAF_SCHEMES.preselection)),
  };
}
