import { invalidOption } from '@wave-mezzanine/core';
import type { Ladder, LadderEntry } from './ladder.js';

/** The letter that WAVE gives each size. */
// prettier-ignore
const SIZES = {
  A: '480x270', B: '512x288', C: '640x360', D: '704x396', E: '720x404', F: '768x432', G: '852x480', H: '960x540',
  I: '1024x576', J: '1280x720', K: '1600x900', L: '1920x1080', M: '2560x1440', N: '3200x1800', O: '3840x2160',
} as const;
type Letter = keyof typeof SIZES;

const LETTERS = Object.keys(SIZES) as Letter[];
const UP_TO_1080 = LETTERS.slice(0, LETTERS.indexOf('L') + 1);
const TWO_VARIANTS: readonly Letter[] = ['I', 'L'];
const MAIN_SEEK = '00:01:25';

function rung(letter: Letter, frameRate: string, changes: Partial<LadderEntry> = {}): LadderEntry {
  const variants = TWO_VARIANTS.includes(letter) ? 2 : 1;
  return {
    resolution: SIZES[letter],
    frameRate,
    duration: 60,
    seek: MAIN_SEEK,
    label: letter,
    variants,
    secondAudio: false,
    ...changes,
  };
}

/** The half rate has only the smallest size, and the double rate has every size. 1080p also comes 30 s long. */
function rateFamily(half: string, base: string, double: string, shortSeek: string = MAIN_SEEK): LadderEntry[] {
  return [
    rung('A', half),
    ...UP_TO_1080.map((letter: Letter): LadderEntry => rung(letter, base)),
    ...LETTERS.map((letter: Letter): LadderEntry => rung(letter, double)),
    ...[base, double].map((rate: string): LadderEntry =>
      rung('L', rate, { duration: 30, seek: shortSeek, variants: 1 }),
    ),
  ];
}

function splice(labelPrefix: string, rate: string, duration: number, seek: string): LadderEntry[] {
  const common = { duration, seek, variants: 1 };
  return [
    rung('J', rate, { ...common, label: `${labelPrefix}A` }),
    rung('L', rate, { ...common, label: `${labelPrefix}B` }),
  ];
}

const twoHours = (rate: string): LadderEntry[] => [
  rung('L', rate, { duration: 7200, seek: '00:00:00', label: 'LD', variants: 1 }),
];

/** Release 5's seek times are not known, so its streams start where their sources do. */
const UNKNOWN_SEEK = { seek: '00:00:00', variants: 1 } as const;

/** Each of `letters` at the three base rates, and 2160p at the double rates, 60 s and 30 s long. */
function release5(...letters: Letter[]): LadderEntry[] {
  return [
    ...letters.flatMap((letter: Letter): LadderEntry[] =>
      ['25', '30000/1001', '30'].map((rate: string): LadderEntry => rung(letter, rate, UNKNOWN_SEEK)),
    ),
    ...['50', '60000/1001', '60'].flatMap((rate: string): LadderEntry[] =>
      [60, 30].map((duration: number): LadderEntry => rung('O', rate, { ...UNKNOWN_SEEK, duration })),
    ),
  ];
}

const release5Splice = (letter: Letter, label: string, duration: number): LadderEntry[] => [
  rung(letter, '50', { ...UNKNOWN_SEEK, label, duration }),
];

/** Release 4's ladders, under the names of WAVE's files for them, and release 5's, worked out from its streams' names. */
const LADDERS: ReadonlyMap<string, readonly LadderEntry[]> = new Map([
  ['default', UP_TO_1080.map((letter: Letter): LadderEntry => rung(letter, '30'))],
  ['resolutions_12.5_25_50', rateFamily('25/2', '25', '50')],
  ['resolutions_15_30_60_non-fractional', rateFamily('15', '30', '60', '00:02:09')],
  ['resolutions_15_30_60_fractional', rateFamily('15000/1001', '30000/1001', '60000/1001', '00:02:09')],
  ['splice_main_resolutions_25', splice('', '25', 10, '00:03:11')],
  ['splice_main_resolutions_30_non-fractional', splice('', '30', 10, '00:03:11')],
  ['splice_main_resolutions_30_fractional', splice('', '30000/1001', 10, '00:03:11')],
  ['splice_ad_resolutions_25', splice('AD-', '25', 5.76, '00:00:05')],
  ['splice_ad_resolutions_30_non-fractional', splice('AD-', '30', 6.4, '00:00:04')],
  ['splice_ad_resolutions_30_fractional', splice('AD-', '30000/1001', 21.255, '00:00:00')],
  ['long_duration_25', twoHours('25')],
  ['long_duration_30', twoHours('30')],
  [
    'add_2nd_audio_test',
    ['25', '50'].map((rate: string): LadderEntry => rung('L', rate, { variants: 1, secondAudio: true })),
  ],
  ['release_5_hdr', release5('L', 'M', 'O')],
  ['release_5_sdr_bt2020', release5('M', 'O')],
  ['release_5_splice_main_1080', release5Splice('L', 'B', 10)],
  ['release_5_splice_main_2160', release5Splice('O', 'C', 10)],
  ['release_5_splice_ad_1080', release5Splice('L', 'AD-B', 5.76)],
  ['release_5_splice_ad_2160', release5Splice('O', 'AD-C', 5.76)],
]);

/** One of the ladders of WAVE's releases 4 and 5, such as `resolutions_12.5_25_50`, or `default`. */
export function builtInLadder(name: string): Ladder {
  const entries = LADDERS.get(name.trim().toLowerCase());
  if (!entries) throw invalidOption('the ladder', `one of ${[...LADDERS.keys()].join(', ')}`, name);
  return { name, entries };
}
