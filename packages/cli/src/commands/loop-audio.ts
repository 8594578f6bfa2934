import type { Command } from 'commander';
import { addOutputFlags } from '../flags/common.js';
import type { LoopAudioFlags } from '../flags/audio.js';

export function addLoopAudioCommand(program: Command): void {
  const command = program
    .command('loop-audio')
    .description('copy a video, with a looped WAV as its sound')
    .argument('<video>', 'the mezzanine')
    .argument('<wav>', 'the sound to loop')
    .option('-o, --output <file>', 'the MP4 to write (default: VIDEOSTEM_WAVSTEM.mp4, in the working folder)');
  addOutputFlags(command).action(async (video: string, wav: string, flags: LoopAudioFlags): Promise<void> =>
    (await import('../actions/audio.js')).runLoopAudio(video, wav, flags),
  );
}
