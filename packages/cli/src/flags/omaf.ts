import type { Command, Option } from 'commander';
import type { ImageOmafOptions, StereoMode, TileOptions } from '@wave-mezzanine/omaf';
import { choiceOption, type OutputFlags, parseChoice, wholeNumber } from './common.js';

export interface LabelFlags extends OutputFlags {
  readonly stereo?: StereoMode;
}

export interface TileFlags extends OutputFlags, Omit<TileOptions, 'frameRate' | 'annotations'> {
  readonly framerate?: string;
  readonly annotations: boolean;
}

export interface PackageFlags extends OutputFlags {
  readonly output?: string;
}

export type ImageFlags = OutputFlags & ImageOmafOptions;

const STEREO_MODES: readonly StereoMode[] = ['mono', 'top-bottom', 'side-by-side'];
const STEREO_SHORT: Readonly<Record<string, StereoMode>> = { tb: 'top-bottom', lr: 'side-by-side' };

export function stereoOption(fallback: string = "the source's metadata, or _TB or _LR in its name"): Option {
  return choiceOption(
    '--stereo <mode>',
    `how the eyes share the picture (default: ${fallback})`,
    STEREO_MODES,
  ).argParser(
    (value: string): StereoMode => STEREO_SHORT[value.trim().toLowerCase()] ?? parseChoice(value, STEREO_MODES),
  );
}

function collectQps(value: string, earlier: readonly number[] = []): number[] {
  return [
    ...earlier,
    ...value
      .trim()
      .split(/\s*[,;\s]\s*/)
      .map(wholeNumber),
  ];
}

/** Those that `tile` and `demo` share. `sizes` words the default tile sizes. */
export function addTilingFlags(command: Command, sizes: string): Command {
  return command
    .optionsGroup('Tiles:')
    .addOption(
      choiceOption('--layout <name>', 'how to cut the sphere', ['cubemap', 'equal', '5k', '6k']).default('cubemap'),
    )
    .option('--tile-size <pixels>', `the width of a high-resolution tile (default: ${sizes})`, wholeNumber)
    .option('--grid <CxR>', 'the columns and rows of the layout "equal" (default: 4x2)')
    .option('--guard-band <pixels>', 'a margin inside each tile that is never shown (default: 0)', wholeNumber)
    .addOption(choiceOption('--guard-fill <how>', 'what fills that margin (default: smear)', ['smear', 'mirror']))
    .option('--no-annotations', 'leave out the QR codes, the graticule, and the flashes and beeps')
    .optionsGroup('Encoding:')
    .option('-q, --qp <list>', 'one quantiser for each quality, from 10 to 51, such as 26,34 (default: 32)', collectQps)
    .addOption(
      choiceOption('--motion <kind>', 'how pictures are predicted; constrained needs libkvazaar, and is untested', [
        'none',
        'intra',
        'constrained',
      ]).default('none'),
    )
    .option('--segment-frames <count>', "the frames in a segment (default: one second's)", wholeNumber)
    .option('--jobs <count>', 'the most tiles to encode at once (default: by memory and cores)', wholeNumber)
    .option('--name <text>', "what the files' names start with", 'omaf');
}
