import { type FrameRate, rateArgument, rateText, type Size, sizeText } from '@wave-mezzanine/core';
import {
  CHANNEL_COUNT_SCHEME,
  COLOUR_SCHEMES,
  element,
  PROTECTION_SCHEME,
  timelineElement,
  toHex,
  writeBoxes,
  type XmlAttributes,
  type XmlElement,
} from '@wave-mezzanine/isobmff';
import { Fraction } from 'fraction.js';
import type { PlannedTrack } from '../plan/plan-types.js';
import type { AudioJob, TrackJob, VideoJob } from '../plan/prepare-track.js';
import { HLG_TRANSFER, VIDEO_PROFILES } from '../profiles.js';
import { AUDIO_CHANNELS } from './audio-content.js';
import { COMMON_SYSTEM, type TrackEncryptor } from './encryption.js';
import { INIT_NAME, manifestText, REPRESENTATION_ID } from './manifest.js';
import { colourCodesOf } from './signalling.js';
import type { WrittenTrack } from './write-track.js';

/** What the MPD says of one kind of track. */
interface Description {
  readonly title: string;
  readonly set: XmlAttributes;
  readonly representation: XmlAttributes;
  /** Those that the schema puts before ContentProtection, and those that it puts after. */
  readonly before: readonly XmlElement[];
  readonly after: readonly XmlElement[];
}

export const rateAttribute = (rate: FrameRate): string =>
  rate.denominator === 1 ? String(rate.numerator) : rateArgument(rate);
export const segmentSeconds = ({ segmentFrames, frameDuration, timescale }: TrackJob): Fraction =>
  new Fraction(segmentFrames * frameDuration, timescale);

/** The film's name, from the start of its mezzanines' names. */
export function filmName({ prefix }: VideoJob): string {
  const name = prefix.replace(/_+$/, '') || 'Mezzanine';
  return name.replace(/^./u, (first: string): string => first.toUpperCase());
}

function ratioText({ width, height }: Size): string {
  const { n, d } = new Fraction(width, height);
  return `${n}:${d}`;
}

function colourDescriptors(job: VideoJob): XmlElement[] {
  if (VIDEO_PROFILES[job.brand].content === 'BT.709 SDR') return [];
  const codes = colourCodesOf(job);
  const essential = (key: keyof typeof codes): XmlElement =>
    element('EssentialProperty', { schemeIdUri: COLOUR_SCHEMES[key], value: codes[key] });
  const preferred = element('SupplementalProperty', { schemeIdUri: COLOUR_SCHEMES.transfer, value: HLG_TRANSFER });
  return [essential('primaries'), essential('transfer'), essential('matrix'), ...(job.hlgSei ? [preferred] : [])];
}

function describeVideo(job: VideoJob): Description {
  const { size, pixelShape } = job;
  const frameRate = rateAttribute(job.frameRate);
  const par = ratioText({ width: size.width * pixelShape.width, height: size.height * pixelShape.height });
  return {
    title: `${filmName(job)}, ${sizeText(size)}, ${rateText(job.frameRate)}fps`,
    set: { maxWidth: size.width, maxHeight: size.height, maxFrameRate: frameRate, par },
    representation: { ...size, frameRate, sar: ratioText(pixelShape) },
    before: [],
    after: colourDescriptors(job),
  };
}

function describeAudio({ noise, timescale }: AudioJob): Description {
  return {
    title: `${noise}, AAC-LC, ${timescale}Hz, stereo`,
    set: {},
    representation: { audioSamplingRate: timescale },
    before: [element('AudioChannelConfiguration', { schemeIdUri: CHANNEL_COUNT_SCHEME, value: AUDIO_CHANNELS })],
    after: [],
  };
}

function protectionDescriptors({ protection, systemBox }: TrackEncryptor): XmlElement[] {
  const keyId = toHex(protection.keyId).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  const header = element('cenc:pssh', {}, [Buffer.from(writeBoxes([systemBox])).toString('base64')]);
  return [
    element('ContentProtection', {
      schemeIdUri: PROTECTION_SCHEME,
      value: protection.scheme,
      'cenc:default_KID': keyId,
    }),
    element('ContentProtection', { schemeIdUri: `urn:uuid:${COMMON_SYSTEM}` }, [header]),
  ];
}

/** WAVE's test generator wants the template on the set, and the type and the rate on the representation. */
export function trackManifest(
  track: PlannedTrack,
  job: TrackJob,
  written: WrittenTrack,
  encryptor: TrackEncryptor | undefined,
): string {
  const { title, set, representation, before, after } = job.kind === 'video' ? describeVideo(job) : describeAudio(job);
  const { kind, structure, brand, timescale, bitrate } = job;
  const media = `${REPRESENTATION_ID}/${track.isChunked ? '$Time$_$SubNumber$' : '$Time$'}.m4s`;
  const stated = {
    segmentAlignment: true,
    ...set,
    lang: 'und',
    startWithSAP: 1,
    contentType: kind,
    containerProfiles: `${structure} ${brand}`,
  };
  const adaptationSet = element('AdaptationSet', stated, [
    ...before,
    ...(encryptor ? protectionDescriptors(encryptor) : []),
    ...after,
    element('SegmentTemplate', { media, initialization: `${REPRESENTATION_ID}/${INIT_NAME}`, timescale }, [
      timelineElement(written.timeline),
    ]),
    element('Representation', {
      id: REPRESENTATION_ID,
      mimeType: `${kind}/mp4`,
      codecs: written.codecs,
      ...representation,
      bandwidth: 1000 * bitrate,
    }),
  ]);
  return manifestText({
    ...{ source: job.source, copyright: job.copyright, adaptationSet, isEncrypted: encryptor !== undefined },
    title: `${title}, ${brand}, Test Vector ${(track.isChunked ? track.original! : track).id}`,
    duration: written.length / timescale,
    segmentDuration: segmentSeconds(job).valueOf(),
  });
}
