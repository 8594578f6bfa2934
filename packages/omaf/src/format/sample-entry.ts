import { type Box, boxesIn, boxesOfType, container, frma, schm, unsupported } from '@wave-mezzanine/isobmff';
import { covi, prfr, rotn, rwpk, STEREO_SCHEME, stvi } from './boxes.js';
import { STEREO_CODES, type StereoPacking } from './packing.js';
import { PROJECTIONS } from './projection.js';
import { projectionOfCode, type Signalling, stereoOfCode } from './signalling.js';

/** The type of an OMAF sample entry, which is otherwise an ordinary visual one. */
export const RESTRICTED_ENTRY = 'resv';
export const PROJECTED_SCHEME = 'podv';
/** The kind of reference from an extractor track to its tiles. */
export const TILE_REFERENCE = 'scal';

/** `erpv` is plain equirectangular video, and `ercm` is any that is packed or a cube map. */
export function closedSchemeOf({ projection, packing }: Signalling): 'erpv' | 'ercm' {
  return projection === 'equirectangular' && !packing ? 'erpv' : 'ercm';
}

/** `codecs` is that of the original format, such as `hvc2.1.6.L153.90`. */
export function omafCodecs(signalling: Signalling, codecs: string): string {
  return `${RESTRICTED_ENTRY}.${PROJECTED_SCHEME}+${closedSchemeOf(signalling)}.${codecs}`;
}

/** What `povd` holds, in the order that omaf.js needs. An image has the same boxes as properties. */
export function projectionBoxes({ projection, packing, rotation, coverage }: Signalling): Box[] {
  return [
    prfr.make({ projectionType: PROJECTIONS.indexOf(projection) }),
    ...(packing ? [rwpk.make(packing)] : []),
    ...(rotation ? [rotn.make(rotation)] : []),
    ...(coverage ? [covi.make(coverage)] : []),
  ];
}

export function stereoBox(stereo: StereoPacking): Box {
  return stvi.make({ scheme: STEREO_SCHEME, indication: Uint8Array.of(STEREO_CODES[stereo], 0) });
}

/** The `rinf` of a `resv` entry. `format` is `hvc1` for a picture or a tile, and `hvc2` for an extractor. */
export function restrictionBox(format: string, signalling: Signalling): Box {
  return container(
    'rinf',
    frma.make({ format }),
    schm.make({ scheme: PROJECTED_SCHEME, schemeVersion: 0 }),
    schm.make({ scheme: closedSchemeOf(signalling), schemeVersion: 0 }, 'csch'),
    container(
      'schi',
      container('povd', ...projectionBoxes(signalling)),
      signalling.stereo && stereoBox(signalling.stereo),
    ),
  );
}

function stereoOf(boxes: readonly Box[]): StereoPacking | undefined {
  const stated = stvi.find(boxes);
  if (stated && stated.scheme !== STEREO_SCHEME)
    throw unsupported(`The "stvi" box uses scheme ${stated.scheme}, and OMAF uses ${STEREO_SCHEME}.`);
  return stated && stereoOfCode(stated.indication[0] ?? 0);
}

/** From an image's properties, or from the boxes of `povd` and `schi` together. Nothing, where there is no `prfr`. */
export function signallingOfBoxes(boxes: readonly Box[]): Signalling | undefined {
  const stated = prfr.find(boxes);
  return (
    stated && {
      projection: projectionOfCode(stated.projectionType),
      stereo: stereoOf(boxes),
      packing: rwpk.find(boxes),
      rotation: rotn.find(boxes),
      coverage: covi.find(boxes),
    }
  );
}

/** From the boxes inside a sample entry. */
export function signallingOfEntry(boxes: readonly Box[]): Signalling | undefined {
  const information = boxesIn(boxes, 'rinf', 'schi');
  return signallingOfBoxes([...boxesIn(information, 'povd'), ...information]);
}

/** The scheme of `schm`, and then those of each `csch`. */
export function schemesOfEntry(boxes: readonly Box[]): string[] {
  const restriction = boxesIn(boxes, 'rinf');
  const stated = [...boxesOfType(restriction, 'schm'), ...boxesOfType(restriction, 'csch')];
  return stated.map((box: Box): string => schm.read(box).scheme);
}
