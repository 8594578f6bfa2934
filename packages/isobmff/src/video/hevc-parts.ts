import type { BitReader } from '../bits/bit-reader.js';
import type { Fields } from '../bits/fields.js';
import { atMost, required } from '../errors.js';

/** A stream's general profile, tier and level, as its VPS, its SPS and `hvcC` all state them. */
export interface HevcProfile {
  readonly profileSpace: number;
  readonly highTier: boolean;
  readonly profile: number;
  readonly compatibility: number;
  /** Six bytes. */
  readonly constraints: Uint8Array;
  /** 30 times the level's number. */
  readonly level: number;
}

export function hevcProfile(f: Fields<HevcProfile>): void {
  f.uint('profileSpace', 2);
  f.flag('highTier');
  f.uint('profile', 5);
  f.uint('compatibility', 32);
  f.bytes('constraints', 6);
  f.uint('level', 8);
}

export function passSubLayerProfiles(reader: BitReader, subLayers: number): void {
  let bits = 0;
  for (let layer = 0; layer < subLayers; layer++) bits += (reader.flag() ? 88 : 0) + (reader.flag() ? 8 : 0);
  reader.skip(bits + (subLayers > 0 ? 2 * (8 - subLayers) : 0));
}

export function passScalingLists(reader: BitReader): void {
  for (let size = 0; size < 4; size++) {
    for (let matrix = 0; matrix < 6; matrix += size === 3 ? 3 : 1) {
      const codes = reader.flag() ? Math.min(64, 16 << (2 * size)) + (size > 1 ? 1 : 0) : 1;
      for (let left = codes; left > 0; left--) reader.ue();
    }
  }
}

export function passHrd(reader: BitReader, subLayersMinus1: number): void {
  const kinds = Number(reader.flag()) + Number(reader.flag());
  const hasSubPictures = kinds > 0 && reader.flag();
  if (kinds > 0) reader.skip(hasSubPictures ? 46 : 23);
  for (let layer = 0; layer <= subLayersMinus1; layer++) {
    const isFixed = reader.flag() || reader.flag();
    if (isFixed) reader.ue();
    const buffers = !isFixed && reader.flag() ? 1 : atMost(reader.ue() + 1, 32, 'number of coded picture buffers');
    for (let left = kinds * buffers; left > 0; left--) {
      for (let code = hasSubPictures ? 4 : 2; code > 0; code--) reader.ue();
      reader.skip(1);
    }
  }
}

interface ReferencePicture {
  readonly deltaMinus1?: number;
  readonly used: boolean;
  readonly kept?: boolean;
}

/** A short-term reference picture set, stated whole or predicted from an earlier one. */
export interface ReferenceSet {
  readonly predicted?: boolean;
  readonly indexDeltaMinus1?: number;
  readonly negative?: boolean;
  readonly distanceMinus1?: number;
  readonly before?: number;
  readonly after?: number;
  readonly pictures: readonly ReferencePicture[];
}

const MAX_REFERENCES = 16;

/** `earlier` are the sets of the SPS that come before this one. */
export function referenceSet(f: Fields<ReferenceSet>, earlier: readonly ReferenceSet[], inSlice: boolean): void {
  if (earlier.length === 0 || !f.flag('predicted')) {
    f.list(
      'pictures',
      atMost(f.ue('before') + f.ue('after'), MAX_REFERENCES, 'number of reference pictures'),
      (picture: Fields<ReferencePicture>): void => {
        picture.ue('deltaMinus1');
        picture.flag('used');
      },
    );
    return;
  }
  const base = required(earlier.at(-1 - (inSlice ? f.ue('indexDeltaMinus1') : 0)), 'reference set to predict from');
  f.flag('negative');
  f.ue('distanceMinus1');
  const held = base.pictures.filter(({ used, kept }: ReferencePicture): boolean => used || kept !== false);
  f.list('pictures', held.length + 1, (picture: Fields<ReferencePicture>): void => {
    if (!picture.flag('used')) picture.flag('kept');
  });
}

/** The width of a field that picks one of `count` things. */
export const bitsFor = (count: number): number => (count > 1 ? Math.ceil(Math.log2(count)) : 0);
