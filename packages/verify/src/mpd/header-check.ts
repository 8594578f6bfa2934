import { sizeText } from '@wave-mezzanine/core';
import {
  attributeIn,
  audioSampleEntry,
  CENC_NAMESPACE,
  CHANNEL_COUNT_SCHEME,
  childrenNamed,
  descriptorsOf,
  fromHex,
  type Movie,
  PROTECTION_SCHEME,
  type Representation,
  type SampleDescription,
  toHex,
  type Track,
  unitsOfKind,
  visualSampleEntry,
} from '@wave-mezzanine/isobmff';
import type { Agreement } from './agreement.js';

/** A representation, and what its header says. */
export interface Header extends SampleDescription {
  readonly representation: Representation;
  readonly movie: Movie;
  readonly track: Track;
}

const KINDS: Readonly<Record<string, string>> = { vide: 'video', soun: 'audio' };

/** These entries have their parameter sets in the header. The others have them in the samples. */
export const isOutOfBand = ({ format }: Header): boolean => format === 'avc1' || format === 'hvc1';

function checkBrands({ representation, movie: { brands } }: Header, agreement: Agreement): void {
  const stated = representation.attributes['containerProfiles']?.match(/[^\s,]+/g) ?? [];
  // The members of a switching set share their structure, and may differ in their media profile.
  const isAlone = childrenNamed(representation.adaptationSet, 'Representation').length === 1;
  const held = brands ? [brands.major, ...brands.compatible] : [];
  for (const brand of stated)
    if ((isAlone || brand.startsWith('cmf')) && !held.includes(brand))
      agreement.add(`the MPD has the brand ${brand}, and the header lacks it`);
}

function checkProtection({ representation, protection }: Header, agreement: Agreement): void {
  const [descriptor] = descriptorsOf(representation, 'ContentProtection', PROTECTION_SCHEME);
  agreement.compare('the encryption', {
    'the MPD': descriptor ? descriptor.attributes['value'] : 'none',
    'the header': protection?.scheme ?? 'none',
  });
  const keyId = descriptor && attributeIn(descriptor, CENC_NAMESPACE, 'default_KID');
  agreement.compare('the key ID', {
    'the MPD': keyId && toHex(fromHex(keyId)),
    'the header': protection && toHex(protection.keyId),
  });
}

export function entrySize({ track }: Header): string {
  return sizeText(visualSampleEntry.read(track.sampleEntries[0]!));
}

/** Compares the MPD with the header's boxes. */
export function checkHeader(header: Header, agreement: Agreement): void {
  const { representation, track, codecs, video, format } = header;
  const { attributes } = representation;
  const kind = KINDS[track.handler];
  agreement.compare('the kind of media', {
    mimeType: attributes['mimeType']?.split('/')[0],
    contentType: attributes['contentType'],
    'the header': kind,
  });
  // Of other codecs, only the name is known here. HEVC's last constraints may be left out where they are zero.
  const [stated = 'absent', isWhole] = [attributes['codecs']?.trim(), codecs.includes('.')];
  agreement.compare('"codecs"', {
    'the MPD': isWhole ? stated.replace(/(\.0+)+$/, '') : stated.split('.')[0],
    'the header': codecs,
  });
  checkBrands(header, agreement);
  checkProtection(header, agreement);
  if (video && isOutOfBand(header) && unitsOfKind(video.codec, video.nalUnits, 'sps').length === 0)
    agreement.add(`the ${format} header has no parameter sets`);
  if (kind !== 'audio') return;
  const { sampleRate, channels } = audioSampleEntry.read(track.sampleEntries[0]!);
  const [configuration] = descriptorsOf(representation, 'AudioChannelConfiguration', CHANNEL_COUNT_SCHEME);
  // With SBR or parametric stereo, the entry may describe only the core.
  if (codecs !== 'mp4a.40.2') return;
  agreement.compare('the sample rate', {
    'the MPD': attributes['audioSamplingRate'],
    'the header': sampleRate || undefined,
  });
  agreement.compare('the number of channels', {
    'the MPD': configuration?.attributes['value'],
    'the header': channels,
  });
}
