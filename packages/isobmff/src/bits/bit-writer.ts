import { unwritable } from '../errors.js';

/** Writes big-endian fields. A value that does not fit its field is an error, and is never cut. */
export class BitWriter {
  /** In bits. */
  position = 0;
  private data = new Uint8Array(64);

  constructor(readonly name: string = 'data') {}

  uint(value: number, bits: number): this {
    this.check(value, 0, 2 ** bits, bits);
    this.makeRoom(bits);
    for (let left = bits; left > 0;) {
      const inByte = 8 - (this.position % 8);
      const taken = Math.min(left, inByte);
      left -= taken;
      this.data[Math.floor(this.position / 8)]! |= (Math.floor(value / 2 ** left) % (1 << taken)) << (inByte - taken);
      this.position += taken;
    }
    return this;
  }

  int(value: number, bits: number): this {
    this.check(value, -(2 ** (bits - 1)), 2 ** (bits - 1), bits);
    if (bits <= 32) return this.uint(value < 0 ? value + 2 ** bits : value, bits);
    const high = Math.floor(value / 2 ** 32);
    return this.int(high, bits - 32).uint(value - high * 2 ** 32, 32);
  }

  flag(value: boolean): this {
    return this.uint(value ? 1 : 0, 1);
  }

  /** An unsigned Exp-Golomb code. */
  ue(value: number): this {
    this.check(value, 0, 2 ** 33 - 1, 32);
    return this.uint(value + 1, 2 * (value + 1).toString(2).length - 1);
  }

  /** A signed Exp-Golomb code. */
  se(value: number): this {
    return this.ue(value > 0 ? 2 * value - 1 : -2 * value);
  }

  bytes(bytes: Uint8Array): this {
    if (this.position % 8 > 0) {
      for (const byte of bytes) this.uint(byte, 8);
      return this;
    }
    this.makeRoom(8 * bytes.length);
    this.data.set(bytes, this.position / 8);
    this.position += 8 * bytes.length;
    return this;
  }

  fourcc(code: string): this {
    if (code.length !== 4) throw unwritable(`The ${this.name} needs four characters, not "${code}".`);
    for (let index = 0; index < 4; index++) this.uint(code.charCodeAt(index), 8);
    return this;
  }

  /** A 1, then zeros up to the next byte. */
  stop(): this {
    return this.flag(true).uint(0, (8 - (this.position % 8)) % 8);
  }

  /** What has been written, with zeros up to the next byte. */
  finish(): Uint8Array {
    return this.data.slice(0, Math.ceil(this.position / 8));
  }

  private check(value: number, least: number, beyond: number, bits: number): void {
    if (!Number.isSafeInteger(value) || value < least || value >= beyond)
      throw unwritable(`The ${this.name} cannot hold ${value} in a field of ${bits} bits.`);
  }

  private makeRoom(bits: number): void {
    const needed = Math.ceil((this.position + bits) / 8);
    if (needed <= this.data.length) return;
    const larger = new Uint8Array(Math.max(needed, 2 * this.data.length));
    larger.set(this.data);
    this.data = larger;
  }
}
