import {
  durationText,
  element,
  extendTimeline,
  type SampleData,
  type SegmentRun,
  styp,
  timelineElement,
  timelineEnd,
  writeBoxes,
  writeFragment,
  writeXml,
  type XmlAttributes,
  type XmlElement,
} from '@wave-mezzanine/isobmff';
import { OMAF_NAMESPACE, projectionDescriptor, stereoDescriptor } from '../format/descriptors.js';
import type { Signalling } from '../format/signalling.js';
import { durationOf } from './mp4-file.js';
import type { StagedFiles } from './staged-files.js';
import { headerOf, type OutputTrack } from './tracks.js';

/** How files are named. `$Name$` stands for the stream's name, and `$Segment$` for `init` or a number. */
export interface SegmentNames {
  readonly video: string;
  readonly audio: string;
  readonly extractor: string;
}

export const SEGMENT_NAMES: SegmentNames = {
  video: '$Name$.video.$Segment$.mp4',
  audio: '$Name$.audio.$Segment$.mp4',
  extractor: '$Name$.extractor.$Segment$.mp4',
};

export const withName = (template: string, name: string): string => template.split('$Name$').join(name);

const SEGMENT_TYPE = writeBoxes([styp.make({ major: 'msdh', compatible: ['msdh'] })]);

/** The files of one Representation. */
export class DashStream {
  private readonly runs: SegmentRun[] = [];
  /** The name of a file, on either side of its segment's number. */
  private readonly nameParts: readonly string[];
  private count = 0;
  private bandwidth = 0;

  constructor(
    private readonly files: StagedFiles,
    readonly track: OutputTrack,
    template: string,
    name: string,
  ) {
    this.nameParts = template.split('$Segment$').map((part: string): string => withName(part, name));
  }

  get longestSeconds(): number {
    const longest = this.runs.reduce((most: number, { duration }: SegmentRun): number => Math.max(most, duration), 0);
    return longest / this.track.timescale;
  }

  /** An extractor's init segment also describes its `tiles`. */
  start(brands: readonly string[], tiles: readonly OutputTrack[] = []): Promise<void> {
    return this.files.write(this.nameParts.join('init'), [headerOf([...tiles, this.track], ['dash', ...brands])]);
  }

  async add(samples: readonly SampleData[]): Promise<void> {
    if (samples.length === 0) return;
    const { id: trackId, timescale } = this.track;
    const fragment = writeFragment(++this.count, [{ trackId, decodeTime: timelineEnd(this.runs), samples }]);
    const duration = durationOf(samples);
    extendTimeline(this.runs, duration);
    // A short last segment is mostly its first picture, and has as long to arrive as the others had.
    const seconds = Math.max(duration, this.runs[0]!.duration, 1) / timescale;
    this.bandwidth = Math.max(this.bandwidth, Math.ceil((8 * (SEGMENT_TYPE.length + fragment.length)) / seconds));
    await this.files.write(this.nameParts.join(String(this.count)), [SEGMENT_TYPE, fragment]);
  }

  /** `seconds` is the length of the Period. */
  representation(id: string, seconds: number, attributes: XmlAttributes, descriptors: XmlElement[] = []): XmlElement {
    const { timescale, width, height } = this.track;
    const [first, last] = [this.runs[0]!, this.runs.at(-1)!];
    const isRegular =
      (last === first || (this.runs.length === 2 && last.count === 1 && last.duration < first.duration)) &&
      Math.ceil((seconds * timescale) / first.duration - 1e-9) === this.count;
    const address = (segment: string): string => this.nameParts.map(encodeURIComponent).join(segment);
    const template = element(
      'SegmentTemplate',
      {
        media: address('$Number$'),
        initialization: address('init'),
        timescale,
        duration: isRegular ? first.duration : undefined,
        startNumber: 1,
      },
      [isRegular ? undefined : timelineElement(this.runs)],
    );
    const stated = { id, bandwidth: this.bandwidth, width, height, ...attributes };
    return element('Representation', stated, [...descriptors, template]);
  }
}

/** DASH wants the essential descriptors first. */
export function videoSet(
  { id, codecs }: OutputTrack,
  brand: string,
  { stereo }: Signalling,
  children: readonly (XmlElement | undefined)[],
): XmlElement {
  const attributes = { id, mimeType: `video/mp4 profiles='${brand}'`, codecs, segmentAlignment: true };
  return element('AdaptationSet', attributes, [stereo && stereoDescriptor(stereo), ...children]);
}

/** An MPD's `frameRate`, in lowest terms. */
export function frameRateText(frames: number, duration: number, timescale: number): string {
  const common = (a: number, b: number): number => (b === 0 ? a : common(b, a % b));
  const divisor = common(frames * timescale, duration);
  return `${(frames * timescale) / divisor}${duration === divisor ? '' : `/${duration / divisor}`}`;
}

export function mpdOf(
  { projection }: Pick<Signalling, 'projection'>,
  seconds: number,
  bufferSeconds: number,
  sets: readonly XmlElement[],
): string {
  // Rounded down, so that no player looks for one more segment.
  const duration = durationText(Math.floor(1000 * seconds + 1e-6) / 1000);
  const attributes = {
    xmlns: 'urn:mpeg:dash:schema:mpd:2011',
    'xmlns:omaf': OMAF_NAMESPACE,
    type: 'static',
    profiles: 'urn:mpeg:dash:profile:isoff-live:2011',
    minBufferTime: durationText(bufferSeconds),
    mediaPresentationDuration: duration,
  };
  return writeXml(
    element('MPD', attributes, [element('Period', { duration }, sets), projectionDescriptor(projection)]),
  );
}
