import {
  BitReader,
  byteLengthOf,
  concatBytes,
  damaged,
  FORMAT_LIMITS,
  nalType,
  splitSample,
} from '@wave-mezzanine/isobmff';
import { CONSTRUCTORS, EXTRACTOR_NAL_TYPE, readExtractor, type SampleConstructor } from '../format/extractor.js';
import { checkLimit } from './storage.js';

/** Gives the bytes of the tile's sample that a constructor points to. */
export type TileSample = (constructor: SampleConstructor) => Promise<Uint8Array>;

export interface ResolvedUnit {
  readonly nal: Uint8Array;
  /** The index of the tile that it came from, from 0. */
  readonly tile?: number | undefined;
}

function copied(sample: Uint8Array, { offset, length, trackIndex }: SampleConstructor, lengthSize: number): Uint8Array {
  if (offset >= sample.length)
    throw damaged(`An extractor copies from byte ${offset} of tile ${trackIndex}, whose sample has ${sample.length}.`);
  const rest = sample.subarray(offset);
  return rest.subarray(0, length || lengthSize + new BitReader(rest, 'sample').uint(8 * lengthSize));
}

/** Where the first length field claims more than there is, the bytes are one NAL unit, whose length was left open. */
function unitsIn(bytes: Uint8Array, lengthSize: number): Uint8Array[] {
  const stated = new BitReader(bytes, 'result of an extractor').uint(8 * lengthSize);
  return stated >= bytes.length - lengthSize ? [bytes.subarray(lengthSize)] : splitSample(bytes, lengthSize);
}

/** The NAL units of a sample, with each extractor replaced by what it stands for. */
export async function resolveSample(
  sample: Uint8Array,
  lengthSize: number,
  tileSample: TileSample,
): Promise<ResolvedUnit[]> {
  const units: ResolvedUnit[] = [];
  let total = 0;
  for (const own of splitSample(sample, lengthSize)) {
    if (nalType('hevc', own) !== EXTRACTOR_NAL_TYPE) {
      units.push({ nal: own });
      continue;
    }
    const parts: Uint8Array[] = [];
    let tile: number | undefined;
    for (const constructor of readExtractor(own, lengthSize)) {
      if (constructor.type === CONSTRUCTORS.inline) parts.push(constructor.data);
      else {
        parts.push(copied(await tileSample(constructor), constructor, lengthSize));
        tile = constructor.trackIndex - 1;
      }
    }
    checkLimit((total += byteLengthOf(parts)), FORMAT_LIMITS.maxBytesInMemory, 'bytes in a resolved sample');
    for (const nal of unitsIn(concatBytes(parts), lengthSize)) {
      if (nalType('hevc', nal) === EXTRACTOR_NAL_TYPE) throw damaged('An extractor resolves to another extractor.');
      checkLimit(units.push({ nal, tile }), FORMAT_LIMITS.maxBoxesInBox, 'NAL units in a resolved sample');
    }
  }
  return units;
}
