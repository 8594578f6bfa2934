import { type PixelFormat, pixelLayout } from '@wave-mezzanine/core';

/** A level of H.264 or HEVC, and the most that it allows. */
export interface Level {
  /** As the bitstream codes it. */
  readonly code: number;
  readonly highTier: boolean;
  readonly bitsPerSecond: number;
  readonly bufferBits: number;
}

/** H.264's table A-1: the code, MaxBR and MaxCPB. */
// prettier-ignore
const AVC = [
  [10, 64, 175], [11, 192, 500], [12, 384, 1000], [13, 768, 2000], [20, 2000, 2000], [21, 4000, 4000], [22, 4000, 4000],
  [30, 10_000, 10_000], [31, 14_000, 14_000], [32, 20_000, 20_000], [40, 20_000, 25_000], [41, 50_000, 62_500],
  [42, 50_000, 62_500], [50, 135_000, 135_000], [51, 240_000, 240_000], [52, 240_000, 240_000], [60, 240_000, 240_000],
  [61, 480_000, 480_000], [62, 800_000, 800_000],
] as const;
/** Bits in a unit of that table, by the code of the profile: High, High 10, High 4:2:2 and High 4:4:4. */
const AVC_UNITS: Readonly<Record<number, number>> = { 100: 1250, 110: 3000, 122: 4000, 244: 4000 };

/** HEVC's annex A: the code, and MaxBR in the main tier and in the high one. MaxCPB is no less. */
// prettier-ignore
const HEVC: readonly (readonly [code: number, ...tiers: number[]])[] = [
  [30, 128], [60, 1500], [63, 3000], [90, 6000], [93, 10_000], [120, 12_000, 30_000], [123, 20_000, 50_000],
  [150, 25_000, 100_000], [153, 40_000, 160_000], [156, 60_000, 240_000], [180, 60_000, 240_000],
  [183, 120_000, 480_000], [186, 240_000, 800_000],
];
/** By chroma format, at 8, 10 and 12 bits. */
const HEVC_UNITS = { 420: [1000, 1000, 1500], 422: [1667, 1667, 2000], 444: [2000, 2500, 3000] } as const;
const BASE_UNIT = 1000;

/** From the lowest to the highest. */
export function avcLevels(profile: number): Level[] {
  const unit = AVC_UNITS[profile] ?? BASE_UNIT;
  return AVC.map(([code, rate, buffer]: (typeof AVC)[number]): Level => ({
    code,
    highTier: false,
    bitsPerSecond: rate * unit,
    bufferBits: buffer * unit,
  }));
}

export function hevcLevels(pixelFormat: PixelFormat): Level[] {
  const { shiftX, shiftY, bitDepth } = pixelLayout(pixelFormat);
  const unit = HEVC_UNITS[shiftY ? 420 : shiftX ? 422 : 444][(bitDepth - 8) / 2]!;
  return HEVC.flatMap(([code, ...tiers]: (typeof HEVC)[number]): Level[] =>
    tiers.map((rate: number, tier: number): Level => ({
      code,
      highTier: tier === 1,
      bitsPerSecond: rate * unit,
      bufferBits: rate * unit,
    })),
  );
}

/** Follows a decoder's buffer at each of some levels, to find the first that can play a stream without running dry. */
export class LevelMeter {
  /** How far behind the stream each level's decoder is, in bits. Infinity once it has run dry. */
  private readonly backlogs: Float64Array;
  private bits = 0;
  private seconds = 0;

  constructor(private readonly levels: readonly Level[]) {
    this.backlogs = new Float64Array(levels.length);
  }

  addFrame(bytes: number, seconds: number): void {
    this.bits += 8 * bytes;
    this.seconds += seconds;
    this.levels.forEach(({ bitsPerSecond, bufferBits }: Level, index: number): void => {
      const backlog = this.backlogs[index]! + 8 * bytes;
      this.backlogs[index] = backlog > bufferBits ? Infinity : Math.max(0, backlog - bitsPerSecond * seconds);
    });
  }

  /** The highest, where none will do. */
  lowestSufficient(): Level | undefined {
    const suffices = ({ bitsPerSecond }: Level, index: number): boolean =>
      this.backlogs[index]! < Infinity && this.bits <= bitsPerSecond * this.seconds;
    return this.levels.find(suffices) ?? this.levels.at(-1);
  }
}
