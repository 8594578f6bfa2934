import type { Command } from 'commander';
import { addAnnotateFlags, addPieceFlags, type AnnotateFlags } from '../flags/annotate.js';

export function addAnnotateCommand(program: Command): void {
  const command = program
    .command('annotate')
    .description('make a WAVE mezzanine from a video file')
    .argument('<source>', 'the video to annotate, or an image sequence: a folder, or a pattern such as frames/%05d.tif')
    .argument('<output>', 'the MP4 to write; its JSON files go beside it');
  addPieceFlags(addAnnotateFlags(command), 'pieces').action(
    async (source: string, output: string, flags: AnnotateFlags): Promise<void> =>
      (await import('../actions/annotate.js')).runAnnotate(source, output, flags),
  );
}
