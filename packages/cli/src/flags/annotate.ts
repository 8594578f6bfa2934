import type { PixelFormat } from '@wave-mezzanine/core';
import type { Command } from 'commander';
import {
  addOutputFlags,
  addReleaseFlags,
  choiceOption,
  collect,
  decimalNumber,
  type OutputFlags,
  type ReleaseFlags,
  type Switch,
  switchOption,
  wholeNumber,
} from './common.js';

/** Flags of every command that encodes mezzanines. */
export interface MakingFlags extends ReleaseFlags, OutputFlags {
  readonly profile: 'fast' | 'reference' | 'lossless';
  readonly codec: 'auto' | 'avc' | 'hevc';
  readonly pixelFormat?: PixelFormat;
  readonly sar?: string;
  readonly plugin?: readonly string[];
  readonly without?: readonly string[];
  readonly metadataOnly: Switch;
  readonly verify?: boolean;
  readonly pieceLength?: string;
  readonly jobs?: number;
}

/** Flags that say what a source cannot say about itself. */
export interface ReadingFlags {
  readonly sourceColour?: string;
  readonly sourceRate?: string;
  readonly sourceAudio?: string;
}

export interface AnnotateFlags extends MakingFlags, ReadingFlags {
  readonly duration: string;
  readonly framerate: string;
  readonly resolution: string;
  readonly seek: string;
  readonly audioTrack?: number;
  readonly label: string;
  readonly qrPositions: '2' | '4';
  readonly startEndIndicators: Switch | 'start' | 'end';
  readonly windowLen: number;
  readonly frameNumberPadding: number;
  readonly font?: string;
  readonly boundaries?: string;
  readonly audio?: string;
  readonly tonemap: Switch;
  readonly graphicsWhite?: number;
  readonly masteringDisplay?: string;
  readonly maxCll?: string;
  readonly sourceUri?: string;
}

export function addReadingFlags(command: Command): Command {
  return command
    .optionsGroup('Source:')
    .option('--source-colour <name>', "in place of the source's tags: bt709, bt601, bt2020, pq or hlg")
    .option('--source-rate <rate>', 'pictures a second of an image sequence (default: 24)')
    .option('--source-audio <file>', "take the source's sound from this file");
}

/** `units` are what the command encodes side by side. */
export function addPieceFlags(command: Command, units: string): Command {
  return command
    .optionsGroup('Running:')
    .option(
      '--piece-length <seconds>',
      'make a longer stream in pieces, which survive a crash; 0 for none (default: 300)',
    )
    .option('--jobs <count>', `the most ${units} to encode at once (default: by cores and memory)`, wholeNumber);
}

export function addMakingFlags(command: Command): Command {
  command
    .optionsGroup('Stages:')
    .option(
      '--plugin <module>',
      'add a stage from a file or a package; MODULE={"key":1} gives it options (repeatable)',
      collect,
    )
    .option('--without <stage>', 'leave out a standard stage, such as edge-markers (repeatable)', collect)
    .optionsGroup('Encoding:')
    .addOption(
      choiceOption('--profile <profile>', 'how hard the encoder works', ['fast', 'reference', 'lossless']).default(
        'fast',
      ),
    )
    .addOption(
      choiceOption('--codec <codec>', 'auto is AVC for BT.709, else HEVC', ['auto', 'avc', 'hevc']).default('auto'),
    )
    .option(
      '--pixel-format <format>',
      "such as yuv420p or yuv420p10le (default: the source's)",
      (name: string): string => name.trim().toLowerCase(),
    )
    .option('--sar <W:H>', 'the shape of a pixel, such as 4:3; the resolution is then the coded size')
    .option('--verify', 'read back what was written, and fail on a fault');
  return addReleaseFlags(command).addOption(
    switchOption('-m, --metadata-only <switch>', 'only write the JSON again, for a video that exists'),
  );
}

/** The flags and defaults of WAVE's `mezzanine.py`, and ours. */
export function addAnnotateFlags(command: Command): Command {
  command
    .optionsGroup('Source:')
    .option('-d, --duration <seconds>', 'length; a shorter source loops', '60')
    .option('-f, --framerate <rate>', 'from 10 to 120, such as 25, 29.97 or 30000/1001', '30')
    .option('-r, --resolution <WxH>', 'size; the source is fitted inside it', '1920x1080')
    .option('-s, --seek <time>', 'where to start, in seconds or as HH:MM:SS.mmm', '00:00:00')
    .option('--audio-track <number>', "which of the source's audio tracks to use, from 0", wholeNumber);
  addReadingFlags(command)
    .optionsGroup('Annotations:')
    .option('-l, --label <text>', 'shown on screen and held in the QR code', 'mezz')
    .addOption(
      choiceOption('-q, --qr-positions <count>', 'places that the QR code moves among', ['2', '4']).default('4'),
    )
    .addOption(
      choiceOption('--start-end-indicators <which>', 'a green first frame and a red last one', [
        'enabled',
        'disabled',
        'start',
        'end',
      ]).default('disabled'),
    )
    .option('-w, --window-len <bits>', 'flashes and beeps repeat after 2^bits - 1 seconds', wholeNumber, 5)
    .option('--frame-number-padding <digits>', 'least digits in the frame number', wholeNumber, 7)
    .option('-t, --font <file>', 'font of the label and timecode (default: the bundled Cousine)')
    .option('-b, --boundaries <file>', 'image with transparency, in place of the edge markers')
    .option('--audio <wav>', 'loop this WAV as the whole sound, with no beeps')
    .optionsGroup('HDR:')
    .addOption(switchOption('--tonemap <switch>', 'convert to 8-bit BT.709 SDR'))
    .option('--graphics-white <nits>', 'brightness of the annotations (default: 203)', decimalNumber)
    .option('--mastering-display <text>', 'as G(x,y)B(x,y)R(x,y)WP(x,y)L(max,min)')
    .option('--max-cll <MaxCLL,MaxFALL>', 'content light levels, such as 1000,400');
  addMakingFlags(command).option('--source-uri <uri>', 'where the source is published');
  return addOutputFlags(command);
}
