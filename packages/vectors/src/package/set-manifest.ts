import { isDeepStrictEqual } from 'node:util';
import { greatest, rateText, sizeText } from '@wave-mezzanine/core';
import { childrenNamed, element, localName, type Representation, type XmlElement } from '@wave-mezzanine/isobmff';
import type { PlannedSet } from '../plan/plan-types.js';
import type { VideoJob } from '../plan/prepare-track.js';
import { INIT_NAME, manifestText, REPRESENTATION_ID } from './manifest.js';
import { filmName, rateAttribute, segmentSeconds } from './track-manifest.js';

export interface SetMember {
  readonly job: VideoJob;
  /** Under the output, with its date. */
  readonly folder: string;
  /** From its own MPD. */
  readonly published: Representation;
}

/** From `switching_sets/FAMILY/NAME/DATE` to the output folder. */
const TO_OUTPUT = '../../../..';

function templateOf({ published }: SetMember): XmlElement {
  const { attributes, children } = childrenNamed(published.adaptationSet, 'SegmentTemplate')[0]!;
  const paths = { media: '$RepresentationID$/$Time$.m4s', initialization: `$RepresentationID$/${INIT_NAME}` };
  return element('SegmentTemplate', { ...attributes, ...paths }, children);
}

/** A switching set has no media of its own: each representation's `id` is the path to a member's. */
export function setManifest({ id, members: planned }: PlannedSet, members: readonly SetMember[]): string {
  const [first] = members as [SetMember];
  const most = (measure: (job: VideoJob) => number): number =>
    greatest(members.map(({ job }: SetMember): number => measure(job)));
  const rateOf = ({ frameRate }: VideoJob): number => frameRate.numerator / frameRate.denominator;
  const { frameRate } = members.find(({ job }: SetMember): boolean => rateOf(job) === most(rateOf))!.job;
  const size = {
    width: most((job: VideoJob): number => job.size.width),
    height: most((job: VideoJob): number => job.size.height),
  };
  const shared = templateOf(first);
  const representations = members.map((member: SetMember): XmlElement => {
    const [own, path] = [templateOf(member), `${TO_OUTPUT}/${member.folder}/${REPRESENTATION_ID}`];
    return element(
      'Representation',
      { ...member.published.element.attributes, id: path },
      isDeepStrictEqual(own, shared) ? [] : [own],
    );
  });
  const { attributes, children } = first.published.adaptationSet;
  const isDescriptor = (child: XmlElement | string): boolean =>
    typeof child !== 'string' && !['SegmentTemplate', 'Representation'].includes(localName(child.name));
  const limits = { maxWidth: size.width, maxHeight: size.height, maxFrameRate: rateAttribute(frameRate) };
  return manifestText({
    title: `${filmName(first.job)}, ${sizeText(size)}, ${rateText(frameRate)}fps, ${first.job.brand}, Test Vector ${id}`,
    source: first.job.source,
    copyright: first.job.copyright,
    duration: most(({ length, timescale }: VideoJob): number => length / timescale),
    segmentDuration: segmentSeconds(first.job).valueOf(),
    isEncrypted: planned[0]!.scheme !== undefined,
    adaptationSet: element('AdaptationSet', { ...attributes, ...limits }, [
      ...children.filter(isDescriptor),
      shared,
      ...representations,
    ]),
  });
}
