import type { JobControls, Size } from '@wave-mezzanine/core';
import { columnWidths, type Merge, mergedSize, rowHeights } from '../layout/layout.js';

interface Level {
  /** 30 times its number. */
  readonly code: number;
  readonly samples: number;
  readonly samplesASecond: number;
  readonly columns: number;
  readonly rows: number;
}

/** From 5.1, which OMAF's profiles ask for. The limits are those of H.265's annex A. */
const LEVELS: readonly Level[] = [
  { code: 153, samples: 8_912_896, samplesASecond: 534_773_760, columns: 10, rows: 11 },
  { code: 156, samples: 8_912_896, samplesASecond: 1_069_547_520, columns: 10, rows: 11 },
  { code: 180, samples: 35_651_584, samplesASecond: 1_069_547_520, columns: 20, rows: 22 },
  { code: 183, samples: 35_651_584, samplesASecond: 2_139_095_040, columns: 20, rows: 22 },
  { code: 186, samples: 35_651_584, samplesASecond: 4_278_190_080, columns: 20, rows: 22 },
];

export const OMAF_LEVEL = LEVELS[0]!.code;
export const HIGHEST_LEVEL = LEVELS.at(-1)!;
const SMALLEST_TILE: Size = { width: 256, height: 64 };
const SMALLEST_BLOCK = 32;

export const levelText = (code: number): string => (code / 30).toFixed(1);

/** The lowest level that holds the merged picture, if any does. */
export function levelOf(merge: Merge, rate: number): number | undefined {
  const { width, height } = mergedSize(merge);
  return LEVELS.find(
    ({ samples, samplesASecond, columns, rows }: Level): boolean =>
      width * height <= Math.min(samples, samplesASecond / rate) &&
      Math.max(width, height) <= Math.sqrt(8 * samples) &&
      merge.rows[0]!.length <= columns &&
      merge.rows.length <= rows,
  )?.code;
}

/** Says why a decoder that is built to OMAF's profile might refuse the merged picture. */
export function noteProfile(merge: Merge, level: number, blockSize: number, { onNotice }: JobControls): void {
  const [width, height] = [Math.min(...columnWidths(merge)), Math.min(...rowHeights(merge))];
  const objections = [
    level > OMAF_LEVEL && `it needs level ${levelText(level)}, above ${levelText(OMAF_LEVEL)}`,
    width < SMALLEST_TILE.width && `it has columns of ${width} pixels, under ${SMALLEST_TILE.width}`,
    height < SMALLEST_TILE.height && `it has rows of ${height} pixels, under ${SMALLEST_TILE.height}`,
    blockSize < SMALLEST_BLOCK && `its coding tree blocks are ${blockSize} pixels wide, under ${SMALLEST_BLOCK}`,
  ].filter(Boolean);
  if (objections.length === 0) return;
  const message = `The merged picture is outside OMAF's HEVC profile, so a device may refuse it: ${objections.join('; ')}.`;
  onNotice?.({ code: 'OUTSIDE_OMAF_PROFILE', message });
}
