import type { Command } from 'commander';
import { addOutputFlags, type OutputFlags } from '../flags/common.js';

export function addAudioDbCommand(program: Command): void {
  const command = program
    .command('audio-db')
    .description("list a folder's audio mezzanines in audio_mezzanine_database.json")
    .argument('<folder>', 'holds each PN*.wav and its JSON');
  addOutputFlags(command).action(async (folder: string, flags: OutputFlags): Promise<void> =>
    (await import('../actions/audio.js')).runAudioDb(folder, flags),
  );
}
