import type { Command } from 'commander';
import { addOutputFlags, choiceOption, decimalNumber } from '../flags/common.js';
import type { VerifyFlags } from '../flags/verify.js';

const hertz = (value: string): number => decimalNumber(value.replace(/hz\s*$/i, ''));

export function addVerifyCommand(program: Command): void {
  const command = program
    .command('verify')
    .description('read the annotations of a mezzanine, a re-encode or a recording, and report faults')
    .argument('<files...>', 'the videos to check')
    .addOption(
      choiceOption('--limits <name>', "strict allows no fault; wave has WAVE's tolerances", ['strict', 'wave']).default(
        'strict',
      ),
    )
    .option(
      '--max-av-offset <ms>',
      'the most that a beep may be from its flash (default: 10, under strict limits)',
      decimalNumber,
    )
    .option('--no-av-sync', 'leave the A/V offset unchecked, for content with no beeps')
    .option('--noise <wav>', 'the reference noise that the sound should play')
    .addOption(
      choiceOption('--reader <name>', "zbar reads QR codes as WAVE's observation framework does", [
        'default',
        'zbar',
      ]).default('default'),
    )
    .optionsGroup('Recordings:')
    .option('--recording', 'treat the files as recordings, even where they look like re-encodes')
    .option('--refresh-rate <hertz>', "the screen's refresh rate (default: inferred where the cadence is plain)", hertz)
    .option('--calibration <recording>', "the camera's recording of the calibration clip; its offset is taken off");
  addOutputFlags(command)
    .option('--report <file.html>', 'write a page with a timeline, the A/V offset and the faulty frames')
    .action(async (files: string[], flags: VerifyFlags): Promise<void> =>
      (await import('../actions/verify.js')).runVerify(files, flags),
    );
}
