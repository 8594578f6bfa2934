/** Numbers in [0, 1) that follow from the seed alone. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const next = () => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
  };
  return {
    between: (low, high) => low + (high - low) * next(),
    oneOf: (...choices) => choices[Math.floor(choices.length * next())],
    /** Roughly normal, with a standard deviation of 1. */
    noise: () => 2 * (next() + next() + next() - 1.5),
  };
}
