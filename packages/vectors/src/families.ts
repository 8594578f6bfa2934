import { invalidOption } from '@wave-mezzanine/core';

export interface Family {
  /** The rate that a `framerate` of 1 gives, before any slowing by 1000/1001. */
  readonly nominalRate: number;
  readonly isFractional: boolean;
  /** That of its mezzanines. Without one, it is the frame rate's numerator. */
  readonly timescale?: number;
}

/** WAVE's families of frame rates. Each row of a matrix is made once for each. */
export const FAMILIES = {
  '12.5_25_50': { nominalRate: 50, isFractional: false, timescale: 12_800 },
  '14.985_29.97_59.94': { nominalRate: 60, isFractional: true },
  '15_30_60': { nominalRate: 60, isFractional: false, timescale: 15_360 },
} as const satisfies Record<string, Family>;

export type FamilyName = keyof typeof FAMILIES;
export const FAMILY_NAMES = Object.keys(FAMILIES) as FamilyName[];
/** Only at these rates are a splice's segments whole in frames of both video and AAC. */
export const SPLICING_FAMILY: FamilyName = '12.5_25_50';

/** A family goes by its name, or by any of its rates. */
export function parseFamily(given: string | number): FamilyName {
  const text = String(given).normalize('NFKC').trim().replaceAll(',', '.');
  const found = FAMILY_NAMES.find((name: FamilyName): boolean => name === text || name.split('_').includes(text));
  if (found) return found;
  throw invalidOption('the family', `${FAMILY_NAMES.join(', ')} or one of their rates`, given);
}
