import type { Command } from 'commander';
import { addOutputFlags, addReleaseFlags, choiceOption, wholeNumber } from '../flags/common.js';
import type { NoiseFlags } from '../flags/audio.js';

export function addNoiseCommand(program: Command): void {
  const command = program
    .command('noise')
    .description('make an audio mezzanine: pseudo-random noise in a WAV')
    .argument('<output>', 'the WAV to write; its JSON goes beside it')
    .option('-d, --duration <seconds>', 'length', '60')
    .option('-f, --samplerate <hertz>', 'samples a second', wholeNumber, 48_000)
    .option('-s, --seed <text>', "such as PN01 (default: the output's file name, with its extension)")
    .option('-c, --channels <count>', 'the first has the noise, and the others are silent', wholeNumber, 2)
    .addOption(choiceOption('--silentstart <0|1>', '1 makes the noise rise out of silence', ['0', '1']).default('0'));
  addOutputFlags(addReleaseFlags(command)).action(async (output: string, flags: NoiseFlags): Promise<void> =>
    (await import('../actions/audio.js')).runNoise(output, flags),
  );
}
