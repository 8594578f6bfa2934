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

/** Release 4's ladders, under the names of WAVE's files for them. */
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
]);

/** One of the ladders of WAVE's release 4, such as `resolutions_12.5_25_50`, or `default`. */
export function builtInLadder(name: string): Ladder {
  const entries = LADDERS.get(name.trim().toLowerCase());
  if (!entries) throw invalidOption('the ladder', `one of ${[...LADDERS.keys()].join(', ')}`, name);
  return { name, entries };
}
