import { required } from '../errors.js';
import { type AvcPps, avcPps, type AvcSps, avcSps } from './avc-parameter-sets.js';
import { avcSliceHeaderSize } from './avc-slice.js';
import { type HevcPps, hevcPps } from './hevc-pps.js';
import { readHevcSliceHeader } from './hevc-slice.js';
import { type HevcSps, hevcSps } from './hevc-sps.js';
import { type NalDefinition, nalKind, type VideoCodec } from './nal.js';

/** The parameter sets that a stream has given so far, by which its slices are read. */
export interface ParameterSets {
  /** Passes over any NAL unit that is not an SPS or a PPS. */
  add(nal: Uint8Array): void;
  /** How many bytes of a slice's NAL unit hold its header. */
  sliceHeaderSize(nal: Uint8Array): number;
}

function keep<Sps extends { id: number }, Pps extends { id: number; spsId: number }>(
  codec: VideoCodec,
  definitions: { sps: NalDefinition<Sps>; pps: NalDefinition<Pps> },
  measure: (nal: Uint8Array, setsOf: (ppsId: number) => { sps: Sps; pps: Pps }) => number,
): ParameterSets {
  const [sequences, pictures] = [new Map<number, Sps>(), new Map<number, Pps>()];
  const store = <Set extends { id: number }>(sets: Map<number, Set>, set: Set): unknown => sets.set(set.id, set);
  const setsOf = (ppsId: number): { sps: Sps; pps: Pps } => {
    const pps = required(pictures.get(ppsId), `picture parameter set ${ppsId} before the slice that needs it`);
    return {
      pps,
      sps: required(sequences.get(pps.spsId), `sequence parameter set ${pps.spsId} before the slice that needs it`),
    };
  };
  return {
    add(nal: Uint8Array): void {
      const kind = nalKind(codec, nal);
      if (kind === 'sps') store(sequences, definitions.sps.read(nal));
      if (kind === 'pps') store(pictures, definitions.pps.read(nal));
    },
    sliceHeaderSize: (nal: Uint8Array): number => measure(nal, setsOf),
  };
}

export function parameterSets(codec: VideoCodec, nalUnits: readonly Uint8Array[] = []): ParameterSets {
  const sets =
    codec === 'avc'
      ? keep<AvcSps, AvcPps>(codec, { sps: avcSps, pps: avcPps }, avcSliceHeaderSize)
      : keep<HevcSps, HevcPps>(
          codec,
          { sps: hevcSps, pps: hevcPps },
          (...slice: Parameters<typeof readHevcSliceHeader>): number => readHevcSliceHeader(...slice).size,
        );
  for (const nal of nalUnits) sets.add(nal);
  return sets;
}
