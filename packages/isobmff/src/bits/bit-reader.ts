import { damaged } from '../errors.js';

/** Reads big-endian fields. `name` is what errors call the bytes, such as `"trun" box`. */
export class BitReader {
  /** In bits. */
  position = 0;

  constructor(
    readonly data: Uint8Array,
    readonly name: string = 'data',
  ) {}

  get bitsLeft(): number {
    return 8 * this.data.length - this.position;
  }

  /** Throws unless this many bits are left. */
  need(bits: number): void {
    if (!(bits >= 0 && bits <= this.bitsLeft)) throw damaged(`The ${this.name} ends before its fields do.`);
  }

  skip(bits: number): void {
    this.need(bits);
    this.position += bits;
  }

  /** Up to 64 bits, of which a number holds 53 exactly. A larger value is an error. */
  uint(bits: number): number {
    this.need(bits);
    let value = 0;
    for (let left = bits; left > 0;) {
      const inByte = 8 - (this.position % 8);
      const taken = Math.min(left, inByte);
      const byte = this.data[Math.floor(this.position / 8)]!;
      value = value * (1 << taken) + ((byte >> (inByte - taken)) & ((1 << taken) - 1));
      this.position += taken;
      left -= taken;
    }
    return this.exact(value);
  }

  int(bits: number): number {
    if (bits > 32) return this.exact(this.int(bits - 32) * 2 ** 32 + this.uint(32));
    const value = this.uint(bits);
    return value >= 2 ** (bits - 1) ? value - 2 ** bits : value;
  }

  flag(): boolean {
    return this.uint(1) === 1;
  }

  /** An unsigned Exp-Golomb code. */
  ue(): number {
    let zeros = 0;
    while (!this.flag()) if (++zeros > 32) throw damaged(`The ${this.name} has an Exp-Golomb code that is too long.`);
    return 2 ** zeros - 1 + this.uint(zeros);
  }

  /** A signed Exp-Golomb code. */
  se(): number {
    const code = this.ue();
    return code % 2 === 1 ? (code + 1) / 2 : 0 - code / 2;
  }

  /** A view of the same memory, where the position is on a byte. */
  bytes(length: number = Math.floor(this.bitsLeft / 8)): Uint8Array {
    this.need(8 * length);
    if (this.position % 8 > 0) return Uint8Array.from({ length }, (): number => this.uint(8));
    const start = this.position / 8;
    this.position += 8 * length;
    return this.data.subarray(start, start + length);
  }

  fourcc(): string {
    return String.fromCharCode(...this.bytes(4));
  }

  /** How many bits come before the last 1, which ends a NAL unit's payload. */
  bitsBeforeStop(): number {
    const last = this.data.findLastIndex((byte: number): boolean => byte !== 0);
    const byte = this.data[last] ?? 0;
    const bits = 8 * last + Math.clz32(byte & -byte) - 24 - this.position;
    this.need(last < 0 ? -1 : bits);
    return bits;
  }

  private exact(value: number): number {
    if (!Number.isSafeInteger(value)) throw damaged(`The ${this.name} holds a number that is too large.`);
    return value;
  }
}
