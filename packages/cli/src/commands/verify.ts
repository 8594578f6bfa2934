import type { Command } from 'commander';
import { addOutputFlags, decimalNumber } from '../flags/common.js';
import type { VerifyFlags } from '../flags/verify.js';

export function addVerifyCommand(program: Command): void {
  const command = program
    .command('verify')
    .description('read the annotations of a mezzanine, a re-encode or a recording, and report faults')
    .argument('<files...>', 'the videos to check')
    .option('--max-av-offset <ms>', 'the most that a beep may be from its flash', decimalNumber, 10)
    .option('--noise <wav>', 'the reference noise that the sound should play')
    .option('--recording', 'treat the files as recordings, even where they look like re-encodes');
  addOutputFlags(command)
    .option('--report <file.html>', 'write a page with a timeline, the A/V offset and the faulty frames')
    .action(async (files: string[], flags: VerifyFlags): Promise<void> =>
      (await import('../actions/verify.js')).runVerify(files, flags),
    );
}
