import { describeValue } from '@wave-mezzanine/core';

/** A value that its type cannot hold, or that has no text. The caller knows the file and the tuple. */
export class ValueFault extends Error {}

// A spreadsheet may add decimals to a whole number. Three zeros could be thousands.
const INTEGER = /^([+-]?\d{1,40})(?:\.(?!000$)0+)?$/;
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const NOT_FINITE = /^([+-]?)(?:(inf(?:inity)?)|nan(?:\((0x[\da-f]{1,13})\))?)$/i;

const isSigned = (type: string): boolean => type === type.toLowerCase();
const doesNotFit = (word: string, type: string): ValueFault =>
  new ValueFault(`${word.slice(0, 40)} does not fit type ${type}`);

/** `slot` is the element's bytes. */
export function writeInteger(word: string, type: string, slot: Buffer): void {
  const digits = INTEGER.exec(word)?.[1];
  if (digits === undefined) throw new ValueFault(`${describeValue(word)} is not a whole number in plain digits`);
  const [value, bits] = [BigInt(digits), 8 * slot.length];
  if (value !== (isSigned(type) ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value)))
    throw doesNotFit(word, type);
  writeBits(BigInt.asUintN(bits, value), slot);
}

function writeBits(bits: bigint, slot: Buffer): void {
  if (slot.length === 8) slot.writeBigUInt64BE(bits);
  else slot.writeUIntBE(Number(bits), 0, slot.length);
}

export function integerText(type: string, slot: Buffer): string {
  if (slot.length === 8) return String(isSigned(type) ? slot.readBigInt64BE() : slot.readBigUInt64BE());
  return String(isSigned(type) ? slot.readIntBE(0, slot.length) : slot.readUIntBE(0, slot.length));
}

/** The bits of a float's sign, and of its fraction's top, which alone is set in the usual NaN. */
function floatBits(slot: Buffer): { sign: bigint; quiet: bigint } {
  return slot.length === 4 ? { sign: 1n << 31n, quiet: 1n << 22n } : { sign: 1n << 63n, quiet: 1n << 51n };
}

export function writeFloat(word: string, type: string, slot: Buffer): void {
  if (DECIMAL.test(word)) {
    const value = slot.length === 4 ? Math.fround(Number(word)) : Number(word);
    if (!Number.isFinite(value)) throw doesNotFit(word, type);
    if (slot.length === 4) slot.writeFloatBE(value);
    else slot.writeDoubleBE(value);
    return;
  }
  const [matched, minus, infinite, stated] = NOT_FINITE.exec(word) ?? [];
  if (matched === undefined) throw new ValueFault(`${describeValue(word)} is not a number`);
  const { sign, quiet } = floatBits(slot);
  const fraction = infinite ? 0n : BigInt(stated ?? quiet) || quiet;
  if (fraction >= 2n * quiet) throw doesNotFit(word, type);
  writeBits((minus === '-' ? sign : 0n) | (sign - 2n * quiet) | fraction, slot);
}

/** A short text that reads back as the same bits. A NaN with a payload is written as C reads it. */
export function floatText(_type: string, slot: Buffer): string {
  const value = slot.length === 4 ? slot.readFloatBE() : slot.readDoubleBE();
  const minus = slot[0]! >= 0x80 ? '-' : '';
  if (Number.isNaN(value)) {
    const { quiet } = floatBits(slot);
    const fraction = BigInt(`0x${slot.toString('hex')}`) % (2n * quiet);
    return `${minus}nan${fraction === quiet ? '' : `(0x${fraction.toString(16)})`}`;
  }
  if (!Number.isFinite(value)) return `${minus}inf`;
  if (value === 0) return `${minus}0.0`;
  if (slot.length === 8) return String(value);
  for (let digits = 6; ; digits++) {
    const shorter = Number(value.toPrecision(digits));
    if (Math.fround(shorter) === value) return String(shorter);
  }
}
