import { isAscii, isUtf8 } from 'node:buffer';
import { isBlob } from '../tree/blob.js';
import type { Leaf } from '../tree/tuple.js';
import { familyOf } from '../tree/types.js';
import type { Report } from './faults.js';

/** People's own words, which the reference tools also put in type `c` as they come. */
const FREE_TEXT = ['ALEd', 'LAYD', 'VENS'];
const PIXEL_FORMAT_BYTES = 16;
const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ]([01]\d|2[0-3]):[0-5]\d(:([0-5]\d|60)([.,]\d+)?)?(Z|[+-]\d\d(:?\d\d)?)?)?$/;

function isIsoTime(text: string): boolean {
  const day = ISO_TIME.exec(text)?.[1];
  // Date takes 30 February for a day in March.
  return day !== undefined && (new Date(day).toJSON() as string | null)?.startsWith(day) === true;
}

function isPixelFormat(bytes: Buffer): boolean {
  return bytes.length === PIXEL_FORMAT_BYTES && /^([A-Za-z][^\0])+\0*$/.test(bytes.toString('latin1'));
}

function checkText({ tag, type, bytes }: Leaf, report: Report): void {
  if (type === 'c' && !isAscii(bytes))
    report(FREE_TEXT.includes(tag) ? 'warning' : 'tolerated', 'type c is ASCII, and this text is not');
  else if (!isUtf8(bytes)) report('tolerated', `type ${type} is UTF-8, and this text is not`);
  if (bytes.at(-1) === 0) report('tolerated', 'its text ends in a zero byte, but text has no terminator');
  if ((tag === 'FCDT' || tag === 'FMDT') && !isIsoTime(bytes.toString()))
    report('tolerated', 'its value is not an ISO 8601 time');
  if (tag === 'PATH' && !URL.canParse(bytes.toString())) report('warning', 'its value is not an absolute URI');
}

/** Checks what can be wrong with a value whose bytes fit its size and count. */
export function checkValue(leaf: Leaf, report: Report): void {
  if (familyOf(leaf.type) === 'text') checkText(leaf, report);
  if (leaf.tag === 'PFMT' && isBlob(leaf.tag, leaf.type) && !isPixelFormat(leaf.bytes))
    report('tolerated', `its value is not ${PIXEL_FORMAT_BYTES} bytes of pairs of a letter and a depth, then zeros`);
}
