import { element, type XmlAttributes, type XmlElement } from '@wave-mezzanine/isobmff';
import { hasRemainingArea, hasViews } from './boxes.js';
import { STEREO_CODES, type StereoPacking } from './packing.js';
import { type Projection, PROJECTIONS } from './projection.js';
import type { Coverage, CoveredRegion, QualityRanking, RankedRegion } from './signalling.js';
import { ANGLE_UNITS } from './sphere-fields.js';
import type { SphereRegion } from './sphere.js';

/** An MPD declares it as `xmlns:omaf`. */
export const OMAF_NAMESPACE = 'urn:mpeg:mpegI:omaf:2017';

export const OMAF_SCHEMES = {
  projection: `${OMAF_NAMESPACE}:pf`,
  packing: `${OMAF_NAMESPACE}:rwpk`,
  coverage: `${OMAF_NAMESPACE}:cc`,
  quality: `${OMAF_NAMESPACE}:srqr`,
  preselection: 'urn:mpeg:dash:preselection:2016',
  stereo: 'urn:mpeg:mpegB:cicp:VideoFramePackingType',
} as const;

export const REGION_ATTRIBUTES = [
  ['azimuth', 'centre_azimuth'],
  ['elevation', 'centre_elevation'],
  ['tilt', 'centre_tilt'],
  ['azimuthRange', 'azimuth_range'],
  ['elevationRange', 'elevation_range'],
] as const;

const essential = (schemeIdUri: string, attributes: XmlAttributes = {}): XmlElement =>
  element('EssentialProperty', { schemeIdUri, ...attributes });
const supplemental = (schemeIdUri: string, attributes: XmlAttributes, child?: XmlElement): XmlElement =>
  element('SupplementalProperty', { schemeIdUri, ...attributes }, [child]);

function regionAttributes(region: SphereRegion | undefined): XmlAttributes {
  const stated: Record<string, number> = {};
  if (region) for (const [key, name] of REGION_ATTRIBUTES) stated[name] = Math.round(region[key] * ANGLE_UNITS);
  return stated;
}

function viewAttributes({ regions, defaultView = 0 }: Coverage | QualityRanking): XmlAttributes {
  return hasViews(regions) ? { view_idc_presence_flag: true } : { default_view_idc: defaultView };
}

export const projectionDescriptor = (projection: Projection): XmlElement =>
  essential(OMAF_SCHEMES.projection, { 'omaf:projection_type': PROJECTIONS.indexOf(projection) });

export const packingDescriptor = (): XmlElement => essential(OMAF_SCHEMES.packing, { 'omaf:packing_type': 0 });

export const stereoDescriptor = (stereo: StereoPacking): XmlElement =>
  essential(OMAF_SCHEMES.stereo, { value: STEREO_CODES[stereo] });

export function coverageDescriptor(coverage: Coverage): XmlElement {
  const regions = coverage.regions.map((region: CoveredRegion): XmlElement =>
    element('omaf:coverageInfo', { view_idc: region.view, ...regionAttributes(region) }),
  );
  const list = element('omaf:cc', { shape_type: coverage.shape, ...viewAttributes(coverage) }, regions);
  return supplemental(OMAF_SCHEMES.coverage, {}, list);
}

export function qualityDescriptor(quality: QualityRanking): XmlElement {
  const regions = quality.regions.map(
    ({ ranking, view, originalWidth, originalHeight, region }: RankedRegion): XmlElement =>
      element('omaf:qualityInfo', {
        quality_ranking: ranking,
        view_idc: view,
        orig_width: originalWidth,
        orig_height: originalHeight,
        ...regionAttributes(region),
      }),
  );
  const attributes = {
    shape_type: quality.shape,
    remaining_area_flag: hasRemainingArea(quality),
    quality_ranking_local_flag: quality.isLocal,
    quality_type: Number(quality.resolutionsDiffer),
    ...viewAttributes(quality),
  };
  return supplemental(OMAF_SCHEMES.quality, {}, element('omaf:sphRegionQuality', attributes, regions));
}

/** For an extractor's set. `setIds` are its own id, and then those of its tiles' sets in `scal` order. */
export function preselectionDescriptor(tag: string, setIds: readonly (string | number)[]): XmlElement {
  return supplemental(OMAF_SCHEMES.preselection, { value: `${tag},${setIds.join(' ')}` });
}

/** For a tile's set that is of no use alone. */
export const partialSetDescriptor = (): XmlElement => essential(OMAF_SCHEMES.preselection);
