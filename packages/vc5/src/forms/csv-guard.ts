// A spreadsheet runs a cell that starts with = + - or @, unless an apostrophe comes first. One that expects semicolons
// or tabs starts a cell after each of those, and after a line end, whatever our quotes say.
const RISK = String.raw`(?='*[ "]*[=+\-@＝＋－＠])`;
const places = (mark: string): RegExp =>
  new RegExp(String.raw`^${mark}(?='*[\t\r\n])|(?<=^|[;\t\r\n])${mark}${RISK}`, 'g');
const [UNGUARDED, GUARDED] = [places(''), places("'")];
const PLAIN_NUMBER = /^-\d+(\.\d+)?(e[+-]\d+)?$/;

/** Keeps text from becoming a formula. Apostrophes that are already there get one more, so `unguard` is exact. */
export const guard = (text: string): string => (PLAIN_NUMBER.test(text) ? text : text.replace(UNGUARDED, "'"));
export const unguard = (text: string): string => text.replace(GUARDED, '');

/** A tag must also not start a comment. */
export const guardTag = (tag: string): string => guard(tag).replace(/^(?='* *#)/, "'");
export const unguardTag = (text: string): string => unguard(text.replace(/^'(?='* *#)/, ''));
