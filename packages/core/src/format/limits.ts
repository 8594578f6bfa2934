/** What a job may ask for. Sizes, counts and times are bounded by the bit pattern's and QR payload's fields. */
export const LIMITS = {
  maxSide: 8190,
  minFrameRate: 10,
  maxFrameRate: 120,
  maxRateNumerator: 1_000_000,
  maxFrames: 9_999_999,
  maxHours: 24,
  maxLabelLength: 64,
} as const;
