import { sizeText } from '@wave-mezzanine/core';
import { type Box, boxesOfType, FormatError, readSei, type SeiMessage, unitsOfKind } from '@wave-mezzanine/isobmff';
import { OMAF_BRANDS, srqr, ttyp } from '../format/boxes.js';
import { closedSchemeOf, PROJECTED_SCHEME, RESTRICTED_ENTRY, schemesOfEntry } from '../format/sample-entry.js';
import { signallingOfSei } from '../format/sei.js';
import type { Signalling } from '../format/signalling.js';
import { isUnescapedSei } from '../read/coded-pictures.js';
import type { ListedTrack, MediaTrack } from '../read/content.js';
import type { PictureFormat } from '../read/picture-layout.js';
import { packingKey, WORDS } from './agreement.js';
import { checkPacking, checkRanking } from './check-packing.js';
import type { Complain, Findings } from './report.js';

const NO_SEI = 'The video has no SEI about its projection, so only the boxes tell a player about it.';
/** The most luma samples that a picture may have, up to each `general_level_idc`. */
const LEVEL_SAMPLES = [
  [30, 36_864],
  [60, 122_880],
  [63, 245_760],
  [90, 552_960],
  [93, 983_040],
  [123, 2_228_224],
  [156, 8_912_896],
  [186, 35_651_584],
] as const;

/** `units` are those of the header and of the first picture. Says whether they hold any of OMAF's messages. */
export function checkSei(boxes: Signalling, units: readonly Uint8Array[], complain: Complain): boolean {
  if (units.some(isUnescapedSei)) complain('An SEI lacks emulation prevention.');
  let sei: Partial<Signalling>;
  try {
    sei = signallingOfSei(
      unitsOfKind('hevc', units, 'sei').flatMap((nal: Uint8Array): SeiMessage[] => readSei('hevc', nal)),
    );
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    complain(`The SEI cannot be read. ${error.message}`);
    return true;
  }
  if (!Object.values(sei).some(Boolean)) return false;
  for (const say of Object.values(WORDS))
    if (say(sei) !== say(boxes)) complain(`The SEI says ${say(sei)}, and the boxes say ${say(boxes)}.`);
  if (packingKey(sei) !== packingKey(boxes))
    complain(
      sei.packing
        ? 'The SEI and the boxes give different packings.'
        : 'The boxes give a packing, and the SEI gives none.',
    );
  return true;
}

function checkEntry(
  { role }: ListedTrack,
  { header, entry, width, height }: MediaTrack,
  signalling: Signalling,
  format: PictureFormat,
  complain: Complain,
): void {
  const [{ type }, [scheme, ...closed]] = [header.sampleEntries[0]!, schemesOfEntry(entry.boxes)];
  if (type !== RESTRICTED_ENTRY || scheme !== PROJECTED_SCHEME)
    complain(`The sample entry is not a "${RESTRICTED_ENTRY}" of the scheme "${PROJECTED_SCHEME}".`);
  // `ercm` allows all that `erpv` does.
  if (closedSchemeOf(signalling) === 'ercm' && closed.includes('erpv'))
    complain('The "csch" box says "erpv", which allows neither a packing nor a cube map.');
  if (!closed.includes('erpv') && !closed.includes('ercm')) complain('No "csch" box says "erpv" or "ercm".');
  if ((role === 'extractor') !== /^(hvc2|hev2)$/.test(entry.format))
    complain(
      `The original format is ${JSON.stringify(entry.format)}, and the track is ${role === 'extractor' ? 'an' : 'no'} extractor.`,
    );
  if (width !== format.width || height !== format.height)
    complain(`The sample entry says ${sizeText({ width, height })}, and the pictures are ${sizeText(format)}.`);
  const { level } = format.sps.general;
  const [, most = Infinity] =
    LEVEL_SAMPLES.find(([highest]: readonly [number, number]): boolean => level <= highest) ?? [];
  if (format.sps.width * format.sps.height > most)
    complain(`The SPS says level ${(level / 30).toFixed(1)}, which does not allow pictures of ${sizeText(format)}.`);
}

function checkBrands({ brands, header }: MediaTrack, signalling: Signalling, complain: Complain): void {
  const own = boxesOfType(header.boxes, ttyp.type).map((box: Box): ReturnType<typeof ttyp.read> => ttyp.read(box));
  const stated = [brands, ...own].flatMap((list: typeof brands): string[] =>
    list ? [list.major, ...list.compatible] : [],
  );
  const { viewportDependent, viewportIndependent } = OMAF_BRANDS;
  const allowed =
    closedSchemeOf(signalling) === 'erpv' ? [viewportIndependent, viewportDependent] : [viewportDependent];
  if (!allowed.some((brand: string): boolean => stated.includes(brand)))
    complain(`The brands do not include "${allowed[0]}".`);
}

/** Checks a video track's boxes against each other and its bitstream. Says whether its packing can be relied on. */
export function checkSignalling(
  listed: ListedTrack,
  track: MediaTrack,
  format: PictureFormat,
  units: readonly Uint8Array[],
  findings: Findings,
): boolean {
  const complain = findings.about(listed.name, 'signalling');
  const { signalling } = track;
  if (!signalling) {
    complain('The boxes give no projection.');
    return false;
  }
  checkEntry(listed, track, signalling, format, complain);
  checkBrands(track, signalling, complain);
  if (!track.quality && boxesOfType(track.entry.boxes, srqr.type).length > 0) complain('The "srqr" box is cut short.');
  if (!checkSei(signalling, units, complain) && listed.role !== 'tile') findings.notes.add(NO_SEI);
  if (!checkPacking(signalling, format.width, format.height, complain)) return false;
  if (listed.role !== 'tile') {
    checkRanking(signalling, track.quality, 'The "srqr" box', complain);
    checkRanking(signalling, listed.dash?.descriptors.quality, 'The MPD', complain);
  }
  return true;
}
