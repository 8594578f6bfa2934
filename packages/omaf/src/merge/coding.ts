import type { Size } from '@wave-mezzanine/core';
import {
  equalBytes,
  hevcBlockSize,
  type HevcPps,
  hevcPps,
  type HevcSliceHeader,
  type HevcSps,
  hevcSps,
  type HevcVps,
  hevcVps,
  type NalKind,
  readHevcSliceHeader,
  readSei,
  required,
  SEI_TYPES,
  type SeiMessage,
  toHex,
  unitsOfKind,
  unsupported,
  writeHevcSliceHeader,
  writeSei,
} from '@wave-mezzanine/isobmff';
import { columnWidths, type Merge, mergedSize, rowHeights } from '../layout/layout.js';

/** All that a stream's slices rely on: one parameter set of each kind, and any HDR metadata. */
export interface Coding {
  readonly vps: HevcVps;
  readonly sps: HevcSps;
  readonly pps: HevcPps;
  readonly messages: readonly SeiMessage[];
}

const STATIC_MESSAGES: readonly number[] = [
  SEI_TYPES.masteringDisplay,
  SEI_TYPES.lightLevel,
  SEI_TYPES.alternativeTransfer,
];

/** FFmpeg leaves zeros after some of the units in an MP4 file's header. */
export function isSameUnit(a: Uint8Array, b: Uint8Array): boolean {
  const unpadded = (nal: Uint8Array): Uint8Array => nal.subarray(0, nal.findLastIndex(Boolean) + 1);
  return equalBytes(unpadded(a), unpadded(b));
}

/** Passes over slices, and over units that repeat. */
export function codingOf(units: readonly Uint8Array[]): Coding {
  const only = (kind: NalKind): Uint8Array => {
    const [first, ...others] = unitsOfKind('hevc', units, kind);
    if (others.some((other: Uint8Array): boolean => !isSameUnit(first!, other)))
      throw unsupported(`The stream has more than one ${kind.toUpperCase()}.`);
    return required(first, `${kind.toUpperCase()} in the stream`);
  };
  const messages = unitsOfKind('hevc', units, 'sei').flatMap((nal: Uint8Array): SeiMessage[] => readSei('hevc', nal));
  return {
    vps: hevcVps.read(only('vps')),
    sps: hevcSps.read(only('sps')),
    pps: hevcPps.read(only('pps')),
    messages: STATIC_MESSAGES.flatMap(
      (type: number): SeiMessage | [] => messages.find((one: SeiMessage): boolean => one.type === type) ?? [],
    ),
  };
}

export function unitsOf({ vps, sps, pps, messages }: Coding, more: readonly SeiMessage[] = []): Uint8Array[] {
  const sei = [...messages, ...more].map((message: SeiMessage): Uint8Array => writeSei('hevc', [message]));
  return [hevcVps.write(vps), hevcSps.write(sps), hevcPps.write(pps), ...sei];
}

/** The coding of one tile as a picture of its own. */
export function tileCoding(coding: Coding, { width, height }: Size): Coding {
  return { ...coding, sps: { ...coding.sps, width, height }, pps: { ...coding.pps, hasTiles: false } };
}

/** The coding of a picture that is made of such tiles. No filter may cross a seam, or the tiles would change. */
export function mergedCoding({ vps, sps, pps, messages }: Coding, merge: Merge, level: number): Coding {
  const inBlocks = (lengths: readonly number[]): number[] =>
    lengths.slice(0, -1).map((length: number): number => length / hevcBlockSize(sps) - 1);
  const [widthsMinus1, heightsMinus1] = [inBlocks(columnWidths(merge)), inBlocks(rowHeights(merge))];
  const counts = { columnsMinus1: widthsMinus1.length, rowsMinus1: heightsMinus1.length };
  const tiles = { ...counts, widthsMinus1, heightsMinus1, uniform: false, filterAcross: false };
  return {
    vps: { ...vps, general: { ...vps.general, level } },
    sps: { ...sps, ...mergedSize(merge), general: { ...sps.general, level } },
    pps: { ...pps, hasTiles: counts.columnsMinus1 + counts.rowsMinus1 > 0, tiles, filterAcrossSlices: false },
    messages,
  };
}

/** Equal for streams whose slices can share a picture. Sizes, levels and the first QP may differ. */
export function toolsOf({ sps, pps }: Coding): string {
  const general = { ...sps.general, level: 0, highTier: false };
  return (
    toHex(hevcSps.write({ ...sps, general, width: 0, height: 0, vui: undefined, tail: [] })) +
    toHex(hevcPps.write({ ...pps, qpMinus26: 0, hasTiles: false, filterAcrossSlices: false }))
  );
}

export function readSlice(nal: Uint8Array, coding: Coding): { header: HevcSliceHeader; size: number } {
  return readHevcSliceHeader(nal, (): Coding => coding);
}

/** The address of the coding tree block at this corner. */
export function addressOf({ sps }: Coding, left: number, top: number): number {
  const side = hevcBlockSize(sps);
  return (top / side) * Math.ceil(sps.width / side) + left / side;
}

/** A slice's header as it must be in another picture, where the slice starts at `address` and keeps its QP. */
export function movedHeader(header: HevcSliceHeader, from: Coding, to: Coding, address: number): Uint8Array {
  const qpDelta = (header.qpDelta ?? 0) + from.pps.qpMinus26 - to.pps.qpMinus26;
  return writeHevcSliceHeader({ ...header, isFirst: address === 0, address, qpDelta }, (): Coding => to);
}
