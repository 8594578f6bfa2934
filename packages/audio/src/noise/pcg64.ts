import { seedWords } from './seed-sequence.js';

const MULTIPLIER = 0x2360ed051fc65da44385df649fccf645n;
const LIMBS = 8;

const wrap = (value: bigint): bigint => BigInt.asUintN(128, value);

/** 16 bits each, lowest first, so that sums of their products are exact in a double. BigInt is too slow per sample. */
function limbsOf(value: bigint): Float64Array {
  return Float64Array.from({ length: LIMBS }, (_: unknown, i: number): number =>
    Number(BigInt.asUintN(16, value >> BigInt(16 * i))),
  );
}

/** The generator's XSL-RR output, of which the top 53 bits make a double in [0, 1). */
function outputOf(state: Int32Array): number {
  const rotation = state[7]! >>> 10;
  const upper = ((state[7]! ^ state[3]!) << 16) | (state[6]! ^ state[2]!);
  const lower = ((state[5]! ^ state[1]!) << 16) | (state[4]! ^ state[0]!);
  const a = rotation < 32 ? upper : lower;
  const b = rotation < 32 ? lower : upper;
  // JavaScript shifts modulo 32, so the left shift is made in two steps, to give nothing at a rotation of 0.
  const high = (a >>> rotation) | ((b << 1) << ~rotation);
  const low = (b >>> rotation) | ((a << 1) << ~rotation);
  return ((high >>> 0) * 2 ** 21 + (low >>> 11)) / 2 ** 53;
}

/** O'Neill's 128-bit permuted congruential generator, seeded as NumPy seeds it. Any stretch can be drawn alone. */
export class Pcg64 {
  private readonly increment: bigint;
  private readonly start: bigint;

  constructor(entropy: bigint) {
    const [stateHigh, stateLow, streamHigh, streamLow] = seedWords(entropy, 4) as [bigint, bigint, bigint, bigint];
    this.increment = wrap((((streamHigh << 64n) | streamLow) << 1n) | 1n);
    this.start = wrap((this.increment + ((stateHigh << 64n) | stateLow)) * MULTIPLIER + this.increment);
  }

  /** Fills `target` with draws that are uniform in [−1, 1), from draw number `first` on. */
  uniform(first: number, target: Float64Array): void {
    const state = Int32Array.from(limbsOf(this.stateAfter(first)));
    const [multiplier, increment] = [limbsOf(MULTIPLIER), limbsOf(this.increment)];
    const next = new Int32Array(LIMBS);
    for (let n = 0; n < target.length; n++) {
      for (let limb = 0, carry = 0; limb < LIMBS; limb++) {
        let sum = increment[limb]!;
        for (let i = 0; i <= limb; i++) sum += state[i]! * multiplier[limb - i]!;
        sum += carry;
        carry = (sum / 0x10000) | 0;
        next[limb] = sum - carry * 0x10000;
      }
      for (let limb = 0; limb < LIMBS; limb++) state[limb] = next[limb]!;
      target[n] = 2 * outputOf(state) - 1;
    }
  }

  /** Two steps of a linear generator are one step of another, so a jump takes a doubling for each bit. */
  private stateAfter(steps: number): bigint {
    let [state, multiplier, increment] = [this.start, MULTIPLIER, this.increment];
    for (let left = BigInt(steps); left > 0n; left >>= 1n) {
      if (left & 1n) state = wrap(state * multiplier + increment);
      [multiplier, increment] = [wrap(multiplier * multiplier), wrap(increment * multiplier + increment)];
    }
    return state;
  }
}
