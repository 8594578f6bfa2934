import type { Command } from 'commander';
import { addOutputFlags, choiceOption } from '../flags/common.js';
import type { SecondAudioFlags } from '../flags/audio.js';

export function addSecondAudioCommand(program: Command): void {
  const command = program
    .command('second-audio')
    .description('copy a mezzanine, and add a second audio track with speech')
    .argument('<file>', 'the mezzanine')
    .option('--text <text>', "what to say, and the track's title (default: the language's name, such as English)")
    .option('--language <code>', 'such as en, fra or pt-BR; all but English need espeak-ng', 'en')
    .option('--interval <seconds>', 'how often to say it', '15')
    .addOption(
      choiceOption('--engine <engine>', 'auto is flite for English, else espeak', ['auto', 'flite', 'espeak']).default(
        'auto',
      ),
    )
    .option('-o, --output <file>', 'the MP4 to write (default: STEM_2ndAudio[TEXT].mp4, beside the file)');
  addOutputFlags(command).action(async (file: string, flags: SecondAudioFlags): Promise<void> =>
    (await import('../actions/audio.js')).runSecondAudio(file, flags),
  );
}
