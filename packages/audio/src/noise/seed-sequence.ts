// NumPy's SeedSequence: Melissa O'Neill's seed_seq_fe, with a pool of four 32-bit words.
const POOL_SIZE = 4;
const ABSORB = { start: 0x43b0d7e5, multiplier: 0x931e8875 };
const EMIT = { start: 0x8b51f9dd, multiplier: 0x58f38ded };
const MIX = { kept: 0xca01f9dd, added: 0x4973f715 };

const fold = (word: number): number => (word ^ (word >>> 16)) >>> 0;

/** A hash whose key moves on with each word. */
function rollingHash({ start, multiplier }: typeof ABSORB): (word: number) => number {
  let key = start;
  return (word: number): number => {
    const masked = word ^ key;
    key = Math.imul(key, multiplier);
    return fold(Math.imul(masked, key));
  };
}

/** Lowest first, and at least a pool's worth. */
function wordsOf(integer: bigint): number[] {
  const words: number[] = [];
  for (let rest = integer; rest > 0n || words.length < POOL_SIZE; rest >>= 32n) {
    words.push(Number(BigInt.asUintN(32, rest)));
  }
  return words;
}

/** WAVE's number for a seed: its code points, each as three or more decimal digits, joined. */
export function entropyOf(seed: string): bigint {
  return BigInt(Array.from(seed, (letter: string): string => String(letter.codePointAt(0)).padStart(3, '0')).join(''));
}

/** Spreads an integer of any size over `count` well-mixed 64-bit words. */
export function seedWords(entropy: bigint, count: number): bigint[] {
  const words = wordsOf(entropy);
  const absorb = rollingHash(ABSORB);
  const pool = words.slice(0, POOL_SIZE).map(absorb);
  const stir = (word: number, except?: number): void => {
    for (let i = 0; i < POOL_SIZE; i++) {
      if (i !== except) pool[i] = fold(Math.imul(MIX.kept, pool[i]!) - Math.imul(MIX.added, absorb(word)));
    }
  };
  for (let i = 0; i < POOL_SIZE; i++) stir(pool[i]!, i);
  for (const word of words.slice(POOL_SIZE)) stir(word);

  const emit = rollingHash(EMIT);
  const half = (index: number): bigint => BigInt(emit(pool[index % POOL_SIZE]!));
  return Array.from({ length: count }, (_: unknown, i: number): bigint => half(2 * i) | (half(2 * i + 1) << 32n));
}
