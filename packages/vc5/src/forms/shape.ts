import { counted } from '@wave-mezzanine/core';
import type { Report } from '../check/faults.js';
import { blobShape, isBlob, type Shape } from '../tree/blob.js';
import { FIELDS } from '../tree/limits.js';
import type { Leaf } from '../tree/tuple.js';
import { TYPES } from '../tree/types.js';
import { ValueFault } from '../values/numbers.js';

export type TextForm = 'csv' | 'json' | 'xml';

/** The numbers that a file gives for a tuple. */
export interface Stated {
  readonly size: number | undefined;
  readonly count: number | undefined;
  readonly padding: number | undefined;
}

type Value = Pick<Leaf, 'tag' | 'type' | 'bytes'>;

function checkTextSize({ tag, type, bytes }: Value, { size, count }: Stated, form: TextForm, report: Report): void {
  if (count || (count === 0 && form === 'xml')) report(count ? 'broken' : 'tolerated', `type ${type} takes no count`);
  if (size === undefined || size === bytes.length || (size === 0 && form !== 'xml')) return;
  const fault = `it holds ${counted(bytes.length, 'byte')}, but its size says ${size}`;
  if (form === 'csv') report(tag === 'LAYD' ? 'warning' : 'tolerated', fault);
  // The reference tools count the characters of a layer's description.
  else report(tag === 'LAYD' && size === [...bytes.toString()].length ? 'tolerated' : 'broken', fault);
}

function shapeOfBlob({ tag, bytes }: Value): Shape {
  const shape = blobShape(tag, bytes.length);
  if (shape) return shape;
  throw new ValueFault(`no size up to ${FIELDS.sample} and count up to ${FIELDS.count} make its ${bytes.length} bytes`);
}

/** The fault, in any form, of a size that does not hold whole elements. */
export function elementFault(type: string, size: number): string | undefined {
  const { element = 1 } = TYPES.get(type)!;
  return size % element === 0 ? undefined : `its size, ${size}, is no multiple of the ${element} bytes of type ${type}`;
}

/** The size and count of a leaf: as stated where they fit its value, and worked out where they are left out. */
export function settleShape(
  value: Value,
  stated: Stated,
  form: TextForm,
  report: Report,
): Pick<Leaf, 'size' | 'count'> {
  const { tag, type, bytes } = value;
  const { element } = TYPES.get(type)!;
  if (element === undefined) {
    checkTextSize(value, stated, form, report);
    return { size: bytes.length };
  }
  const zeroIsNone = form !== 'xml' && bytes.length > 0;
  let size = zeroIsNone ? stated.size || undefined : stated.size;
  let count = zeroIsNone ? stated.count || undefined : stated.count;
  if (form === 'xml' && size !== undefined && count === undefined) throw new ValueFault(`type ${type} needs a count`);
  if (isBlob(tag, type)) {
    if (size === undefined && count === undefined) return shapeOfBlob(value);
    if ((size ?? bytes.length) === bytes.length && (count ?? 1) === 1 && bytes.length > FIELDS.sample) {
      report('tolerated', `its size is over ${FIELDS.sample}, so it must be split into samples, as \`convert\` does`);
      return shapeOfBlob(value);
    }
  }
  size ??= count ? Math.ceil(bytes.length / count / element) * element : element;
  count ??= size === 0 ? 0 : Math.ceil(bytes.length / size);
  const fault = elementFault(type, size);
  if (fault) throw new ValueFault(fault);
  if (size * count !== bytes.length)
    throw new ValueFault(`it holds ${counted(bytes.length, 'byte')}, but its size and count say ${size} × ${count}`);
  if (size > FIELDS.sample) throw new ValueFault(`its size, ${size}, is over ${FIELDS.sample}`);
  if (count > FIELDS.count) throw new ValueFault(`its count, ${count}, is over ${FIELDS.count}`);
  return { size, count };
}
