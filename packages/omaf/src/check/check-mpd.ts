import { omafCodecs, schemesOfEntry } from '../format/sample-entry.js';
import type { Coverage, QualityRanking, RankedRegion } from '../format/signalling.js';
import type { ListedTrack, MediaTrack } from '../read/content.js';
import { regionKey, WORDS } from './agreement.js';
import type { Complain } from './report.js';

const coverageKey = ({ shape, regions }: Coverage): string => [shape, ...regions.map(regionKey).sort()].join(' ');

function qualityKey({ shape, regions }: QualityRanking): string {
  const entry = ({ ranking, originalWidth, originalHeight, region }: RankedRegion): string =>
    [ranking, originalWidth, originalHeight, regionKey(region)].join();
  return [shape, ...regions.map(entry).sort()].join(' ');
}

/** Writers differ in case, and in whether they keep the zero bytes at the end. */
const plainCodecs = (codecs: string): string =>
  codecs
    .trim()
    .toLowerCase()
    .replace(/(\.0+)+$/, '');

/** Checks what an MPD says of a video Representation against the track's own boxes. */
export function checkMpd(
  { dash }: ListedTrack,
  { signalling, quality, entry, width, height }: MediaTrack,
  complain: Complain,
): void {
  if (!dash || !signalling) return;
  const { descriptors, representation } = dash;
  // An MPD need not mention the commonest projection.
  const stated = { projection: descriptors.projection ?? 'equirectangular', stereo: descriptors.stereo };
  for (const say of [WORDS.projection, WORDS.stereo])
    if (say(stated) !== say(signalling)) complain(`The MPD says ${say(stated)}, and the boxes say ${say(signalling)}.`);
  if (descriptors.isPacked !== (signalling.packing !== undefined))
    complain(`Only ${descriptors.isPacked ? 'the MPD says' : 'the boxes say'} that the pictures are packed.`);
  if (
    descriptors.coverage &&
    signalling.coverage &&
    coverageKey(descriptors.coverage) !== coverageKey(signalling.coverage)
  )
    complain('The MPD and the "covi" box give different coverages.');
  if (descriptors.quality && quality && qualityKey(descriptors.quality) !== qualityKey(quality))
    complain('The MPD and the "srqr" box give different quality rankings.');

  const { attributes } = representation;
  const usual = omafCodecs(signalling, entry.codecs);
  const allowed = [usual, ...(schemesOfEntry(entry.boxes).includes('ercm') ? [usual.replace('+erpv', '+ercm')] : [])];
  const { codecs = '' } = attributes;
  if (!allowed.map(plainCodecs).includes(plainCodecs(codecs)))
    complain(`The MPD gives the codecs as ${JSON.stringify(codecs.slice(0, 80))}, and the boxes as "${usual}".`);
  for (const [name, own] of Object.entries({ width, height })) {
    const size = Number(attributes[name] ?? own);
    if (size !== own) complain(`The MPD gives the ${name} as ${size}, and the boxes as ${own}.`);
  }
}
