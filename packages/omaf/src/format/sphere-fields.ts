import { BitReader, type Fields, type KeyOf } from '@wave-mezzanine/isobmff';
import type { GuardBand, PackedRegion, Packing, Rectangle } from './packing.js';
import type { Orientation, Rotation, SphereRegion } from './sphere.js';

/** Stored angles are degrees times this. */
export const ANGLE_UNITS = 0x1_0000;

function angle<Value>(
  { io, value }: Pick<Fields<Value>, 'io' | 'value'>,
  key: KeyOf<Value, number>,
  kind: 'int' | 'uint' = 'int',
): void {
  if (io instanceof BitReader) Object.assign(value as object, { [key]: io[kind](32) / ANGLE_UNITS });
  else io[kind](Math.round((value[key] as number) * ANGLE_UNITS), 32);
}

/** A flag that is not stored in the value, but follows from it. */
export function impliedFlag({ io }: Pick<Fields<unknown>, 'io'>, whenWriting: () => boolean): boolean {
  if (io instanceof BitReader) return io.flag();
  io.flag(whenWriting());
  return whenWriting();
}

export function rotationFields(f: Fields<Rotation>): void {
  for (const key of ['yaw', 'pitch', 'roll'] as const) angle(f, key);
}

export function orientationFields({ io, value }: Pick<Fields<Orientation>, 'io' | 'value'>): void {
  for (const key of ['azimuth', 'elevation', 'tilt'] as const) angle({ io, value }, key);
}

export function regionFields(f: Fields<SphereRegion>): void {
  orientationFields(f);
  angle(f, 'azimuthRange', 'uint');
  angle(f, 'elevationRange', 'uint');
  f.reserved(8);
}

function rectangle(f: Fields<PackedRegion>, key: 'projected' | 'packed'): void {
  f.group(key, (sides: Fields<Rectangle>): void => {
    for (const side of ['width', 'height', 'top', 'left'] as const) sides.uint(side, key === 'packed' ? 16 : 32);
  });
}

function guardBandFields(f: Fields<GuardBand>): void {
  for (const side of ['left', 'right', 'top', 'bottom'] as const) f.uint(side, 8);
  f.flag('notUsedForPrediction');
  f.uints('types', 4, 3);
  f.reserved(3);
}

/** From the count of regions on. The box and the SEI differ only in where a region's transform and guard flag lie. */
export function packingFields(f: Fields<Packing>, form: 'box' | 'sei'): void {
  const count = f.count('regions', 8);
  f.uint('projectedWidth', 32);
  f.uint('projectedHeight', 32);
  f.uint('packedWidth', 16);
  f.uint('packedHeight', 16);
  f.list('regions', count, (region: Fields<PackedRegion>): void => {
    region.reserved(form === 'box' ? 3 : 4);
    if (form === 'sei') region.uint('transform', 3);
    const isGuarded = impliedFlag(region, (): boolean => region.value.guardBand !== undefined);
    if (form === 'box') region.reserved(4);
    rectangle(region, 'projected');
    if (form === 'box') {
      region.uint('transform', 3);
      region.reserved(5);
    }
    rectangle(region, 'packed');
    if (isGuarded) region.group('guardBand', guardBandFields);
  });
}
