import { BitReader } from '../bits/bit-reader.js';
import { BitWriter } from '../bits/bit-writer.js';
import { Fields } from '../bits/fields.js';
import { atMost, damaged, unsupported } from '../errors.js';
import { LONGEST_SLICE_HEADER } from './avc-slice.js';
import { bitsFor } from './hevc-parts.js';
import type { HevcPps } from './hevc-pps.js';
import { hasChroma, passPrediction, type SliceReferences, sliceReferences } from './hevc-slice-references.js';
import { hevcBlockSize, type HevcSps } from './hevc-sps.js';
import { escapedLength, escapeNal, isRandomAccess, nalType, unescapeNal } from './nal.js';

export interface HevcSliceHeader {
  /** The NAL unit's own. */
  readonly header: Uint8Array;
  readonly isFirst: boolean;
  readonly noOutputOfPrior?: boolean;
  readonly ppsId: number;
  readonly isDependent?: boolean;
  /** Of its first coding tree block, in raster order. */
  readonly address?: number;
  readonly extraBits?: number;
  /** 0 is B, 1 is P and 2 is I. */
  readonly type?: number;
  readonly isOutput?: boolean;
  readonly plane?: number;
  readonly references?: SliceReferences;
  readonly offsetsLuma?: boolean;
  readonly offsetsChroma?: boolean;
  readonly prediction?: readonly boolean[];
  readonly qpDelta?: number;
  readonly cbQpOffset?: number;
  readonly crQpOffset?: number;
  readonly overridesDeblocking?: boolean;
  readonly deblockingDisabled?: boolean;
  readonly betaOffset?: number;
  readonly tcOffset?: number;
  readonly filterAcrossSlices?: boolean;
  readonly entryPointCount?: number;
  readonly entryPointBitsMinus1?: number;
  readonly entryPoints?: readonly number[];
  readonly extensionLength?: number;
  readonly extension?: Uint8Array;
}

export type HevcSetsOf = (ppsId: number) => { readonly sps: HevcSps; readonly pps: HevcPps };

const NAME = 'HEVC slice header';
const IDR_TYPES = [19, 20];
const [B, I] = [0, 2];

function filters(f: Fields<HevcSliceHeader>, pps: HevcPps): void {
  let isDeblocked = !pps.deblocking?.disabled;
  if (pps.deblocking?.overridable && f.flag('overridesDeblocking')) {
    isDeblocked = !f.flag('deblockingDisabled');
    if (isDeblocked) for (const key of ['betaOffset', 'tcOffset'] as const) f.se(key);
  }
  if (pps.filterAcrossSlices && (f.value.offsetsLuma || f.value.offsetsChroma || isDeblocked))
    f.flag('filterAcrossSlices');
}

function independentPart(f: Fields<HevcSliceHeader>, sps: HevcSps, pps: HevcPps): void {
  f.uint('extraBits', pps.extraSliceBits);
  const type = atMost(f.ue('type'), I, 'slice type');
  if (pps.outputFlagPresent) f.flag('isOutput');
  if (sps.separatePlanes) f.uint('plane', 2);
  let usablePictures = 0;
  if (!IDR_TYPES.includes(nalType('hevc', f.value.header)))
    f.group(
      'references',
      (fields: Fields<SliceReferences>): void => void (usablePictures = sliceReferences(fields, sps)),
    );
  if (sps.sampleAdaptiveOffset) {
    f.flag('offsetsLuma');
    if (hasChroma(sps)) f.flag('offsetsChroma');
  }
  const prediction = {
    isBipredicted: type === B,
    usablePictures,
    temporalMvp: f.value.references?.temporalMvp ?? false,
  };
  if (type !== I) f.verbatim('prediction', (reader: BitReader): void => passPrediction(reader, sps, pps, prediction));
  f.se('qpDelta');
  if (pps.sliceChromaOffsets) for (const key of ['cbQpOffset', 'crQpOffset'] as const) f.se(key);
  filters(f, pps);
}

function sliceHeader(f: Fields<HevcSliceHeader>, setsOf: HevcSetsOf): void {
  const header = f.bytes('header', 2);
  const isFirst = f.flag('isFirst');
  if (isRandomAccess('hevc', header)) f.flag('noOutputOfPrior');
  const { sps, pps } = setsOf(f.ue('ppsId'));
  if (pps.hasExtensions) throw unsupported('The HEVC stream uses extensions of the picture parameter set.');
  const isDependent = !isFirst && pps.dependentSlices && f.flag('isDependent');
  const side = hevcBlockSize(sps);
  if (!isFirst) f.uint('address', bitsFor(Math.ceil(sps.width / side) * Math.ceil(sps.height / side)));
  if (!isDependent) independentPart(f, sps, pps);
  const entryPoints = pps.hasTiles || pps.wavefronts ? f.ue('entryPointCount') : 0;
  if (entryPoints > 0)
    f.uints('entryPoints', entryPoints, atMost(f.ue('entryPointBitsMinus1'), 31, 'size of an entry point') + 1);
  if (pps.sliceExtension) f.bytes('extension', f.ue('extensionLength'));
}

/** `size` is how many bytes of the NAL unit the header takes. The slice's data follows them. */
export function readHevcSliceHeader(nal: Uint8Array, setsOf: HevcSetsOf): { header: HevcSliceHeader; size: number } {
  const reader = new BitReader(unescapeNal(nal.subarray(0, LONGEST_SLICE_HEADER)), NAME);
  const fields = new Fields(reader, {} as HevcSliceHeader);
  sliceHeader(fields, setsOf);
  if (!reader.flag() || reader.uint((8 - (reader.position % 8)) % 8) !== 0)
    throw damaged(`The ${NAME} does not end on a byte.`);
  return { header: fields.value, size: escapedLength(nal, reader.position / 8) };
}

/** The start of a NAL unit, to which the slice's data can be joined as it is. The parameter sets decide which fields appear. */
export function writeHevcSliceHeader(header: HevcSliceHeader, setsOf: HevcSetsOf): Uint8Array {
  const writer = new BitWriter(NAME);
  sliceHeader(new Fields(writer, header), setsOf);
  return escapeNal(writer.stop().finish());
}
