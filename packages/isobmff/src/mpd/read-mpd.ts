import { FORMAT_LIMITS, required, unsupported, withinLimit } from '../errors.js';
import { readXml } from './read-xml.js';
import { readTimeline, type SegmentRun, segmentsUntil } from './timeline.js';
import { fillTemplate, parseDuration, resolveUrl, wholeAttribute } from './values.js';
import { childrenNamed, localName, textOf, type XmlElement } from './xml.js';

export const MPD_NAMESPACE = 'urn:mpeg:dash:schema:mpd:2011';

export interface MpdSegment {
  /** One file, or several where the segment is cut into parts. */
  readonly urls: readonly string[];
  /** In the template's timescale. */
  readonly time: number;
  readonly duration: number;
}

export interface SegmentTemplate {
  readonly timescale: number;
  readonly initialization: string;
  /** Whether a SegmentTimeline gives the times, which are then exact. */
  readonly hasTimeline: boolean;
  segments(): Generator<MpdSegment>;
}

export interface Representation {
  readonly id: string;
  readonly element: XmlElement;
  readonly adaptationSet: XmlElement;
  readonly period: XmlElement;
  /** Its own, over those of its AdaptationSet. */
  readonly attributes: Readonly<Record<string, string>>;
  /** Of its Period, in seconds. */
  readonly duration: number | undefined;
  /** With every BaseURL applied. Where there is no template, this is the one file that holds everything. */
  readonly baseUrl: string;
  readonly template: SegmentTemplate | undefined;
}

export interface Mpd {
  readonly root: XmlElement;
  /** In seconds. */
  readonly duration: number | undefined;
  readonly representations: readonly Representation[];
}

/** The descriptors of one kind, such as `EssentialProperty`, on a representation and on its set. */
export function descriptorsOf({ adaptationSet, element }: Representation, kind: string, scheme?: string): XmlElement[] {
  return [...childrenNamed(element, kind), ...childrenNamed(adaptationSet, kind)].filter(
    ({ attributes }: XmlElement): boolean =>
      scheme === undefined || attributes['schemeIdUri']?.toLowerCase() === scheme.toLowerCase(),
  );
}

/** What a level of the MPD hands down to the levels inside it. */
interface Inherited {
  readonly baseUrl: string;
  readonly template?: Readonly<Record<string, string>> | undefined;
  readonly timeline?: XmlElement | undefined;
}

function inherit(outer: Inherited, level: XmlElement): Inherited {
  if (childrenNamed(level, 'SegmentList').length > 0)
    throw unsupported('The MPD has a SegmentList, and only templates are read.');
  const [[base], [template]] = [childrenNamed(level, 'BaseURL'), childrenNamed(level, 'SegmentTemplate')];
  return {
    baseUrl: base ? resolveUrl(textOf(base), outer.baseUrl) : outer.baseUrl,
    template: template ? { ...outer.template, ...template.attributes } : outer.template,
    timeline: childrenNamed(template, 'SegmentTimeline')[0] ?? outer.timeline,
  };
}

function templateOf(
  { baseUrl, template, timeline }: Inherited,
  own: XmlElement,
  seconds: number | undefined,
): SegmentTemplate | undefined {
  if (!template) return undefined;
  const timescale = wholeAttribute(template, 'timescale', 1) ?? 1;
  const start = wholeAttribute(template, 'presentationTimeOffset') ?? 0;
  const end = seconds === undefined ? undefined : start + seconds * timescale;
  const names = { RepresentationID: own.attributes['id'], Bandwidth: own.attributes['bandwidth'] };
  const urlOf = (key: string, values: Readonly<Record<string, number>> = {}): string =>
    resolveUrl(
      fillTemplate(required(template[key], `"${key}" in the SegmentTemplate`), { ...names, ...values }),
      baseUrl,
    );
  const evenRun = (): SegmentRun => {
    const duration = required(wholeAttribute(template, 'duration', 1), 'duration or timeline in the SegmentTemplate');
    return {
      time: start,
      duration,
      count: withinLimit(segmentsUntil(end, start, duration), FORMAT_LIMITS.maxSegments, 'segments'),
    };
  };
  return {
    timescale,
    initialization: urlOf('initialization'),
    hasTimeline: timeline !== undefined,
    *segments(): Generator<MpdSegment> {
      let number = wholeAttribute(template, 'startNumber') ?? 1;
      for (const { time: first, duration, count, parts = 1 } of timeline ? readTimeline(timeline, end) : [evenRun()]) {
        for (let index = 0; index < count; index++, number++) {
          const time = first + index * duration;
          const partUrl = (_: unknown, part: number): string =>
            urlOf('media', { Time: time, Number: number, SubNumber: part + 1 });
          yield { urls: Array.from({ length: parts }, partUrl), time, duration };
        }
      }
    },
  };
}

/** `url` is where the MPD is, as an absolute URL. Addresses are worked out from it, and nothing is fetched. */
export function readMpd(text: string, url: string): Mpd {
  const root = readXml(text);
  if (localName(root.name) !== 'MPD') throw unsupported('The XML is not an MPD.');
  const total = parseDuration(root.attributes['mediaPresentationDuration']);
  const [periods, inRoot] = [childrenNamed(root, 'Period'), inherit({ baseUrl: url }, root)];
  const representations: Representation[] = [];
  let start = 0;
  for (const [index, period] of periods.entries()) {
    start = parseDuration(period.attributes['start']) ?? start;
    const end = index + 1 < periods.length ? parseDuration(periods[index + 1]!.attributes['start']) : total;
    const duration = parseDuration(period.attributes['duration']) ?? (end === undefined ? undefined : end - start);
    start += duration ?? 0;
    const inPeriod = inherit(inRoot, period);
    for (const adaptationSet of childrenNamed(period, 'AdaptationSet')) {
      const inSet = inherit(inPeriod, adaptationSet);
      for (const element of childrenNamed(adaptationSet, 'Representation')) {
        const inherited = inherit(inSet, element);
        const id = required(element.attributes['id'], 'id on a Representation');
        const attributes = { ...adaptationSet.attributes, ...element.attributes };
        const template = templateOf(inherited, element, duration);
        representations.push({
          id,
          element,
          adaptationSet,
          period,
          attributes,
          duration,
          baseUrl: inherited.baseUrl,
          template,
        });
        withinLimit(representations.length, FORMAT_LIMITS.maxRepresentations, 'or more representations');
      }
    }
  }
  return { root, duration: total, representations };
}
