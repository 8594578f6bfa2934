import { allows, DEVICE, INTRINSIC, isKnownTag, RULES, STREAM } from '../tree/classes.js';
import { CLASS, CURVE, familyOf } from '../tree/types.js';
import type { Draft } from './draft.js';

/** The reference tools drop these from a stream: they are what is left of units that a camera wrote. */
const DROPPED = ['sdeg', 'drad'];

const typeOf = ({ tag = '', type }: Draft): string | undefined => type || RULES.get(tag)?.type;

function opens(row: Draft): boolean {
  const type = typeOf(row);
  return type === undefined ? !row.value && !isKnownTag(row.tag ?? '') : familyOf(type) === 'parent';
}

/** Whether `row` belongs directly in `parent`, which is open. */
function takes(parent: Draft, row: Draft): boolean {
  const [parentTag, tag] = [parent.tag ?? '', row.tag ?? ''];
  if (parent.isChunk) return !row.isChunk;
  if (row.isChunk || typeOf(row) === CLASS) return false;
  if (typeOf(parent) === CLASS || allows(parentTag, tag)) return true;
  if (RULES.has(tag)) return false;
  if (parentTag === STREAM) return !allows(DEVICE, tag);
  if (parentTag === DEVICE) return true;
  return (typeOf(parent) === CURVE || !RULES.has(parentTag)) && !allows(INTRINSIC, tag);
}

/** Gives a function that finds each row's parent from the tags alone. The top has none, and a dropped row has `null`. */
export function nestingByTag(): (row: Draft) => Draft | undefined | null {
  const open: Draft[] = [];
  return (row: Draft): Draft | undefined | null => {
    if (open.at(-1)?.tag === STREAM && DROPPED.includes(row.tag ?? '')) return null;
    const index = open.findLastIndex((parent: Draft): boolean => takes(parent, row));
    const parent = open[index];
    const isOpener = row.isChunk === true || opens(row);
    // A device's own tuples leave its stream open.
    if (isOpener || parent?.tag !== DEVICE) open.length = index + 1;
    if (isOpener) open.push(row);
    return parent;
  };
}
