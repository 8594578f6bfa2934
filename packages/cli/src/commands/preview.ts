import { type Command, Option } from 'commander';
import { addAnnotateFlags } from '../flags/annotate.js';
import { wholeNumber } from '../flags/common.js';
import type { PreviewFlags } from '../flags/preview.js';

/** Taken, so that an `annotate` command line works as it is, but they cannot change a picture. */
const NOT_IN_THE_PICTURE = [
  'profile',
  'codec',
  'version',
  'specVersion',
  'metadataOnly',
  'sourceUri',
  'verify',
  'audio',
  'sourceAudio',
];

function collectNumbers(value: string, earlier: readonly number[] = []): number[] {
  return [...earlier, wholeNumber(value)];
}

export function addPreviewCommand(program: Command): void {
  const command = program
    .command('preview')
    .description('write a frame that annotate would make, or a contact sheet, as a PNG')
    .argument('<source>', 'the video to annotate, or an image sequence: a folder, or a pattern such as frames/%05d.tif')
    .argument('<output>', 'the PNG to write')
    .optionsGroup('Frames:')
    .option('--frame <number>', 'the frame to show, from 1 (default: 1); repeat it for a contact sheet', collectNumbers)
    .addOption(
      new Option('--sheet <count>', 'a contact sheet of this many frames, from the first to the last')
        .argParser(wholeNumber)
        .conflicts('frame'),
    );
  for (const option of addAnnotateFlags(command).options) {
    if (NOT_IN_THE_PICTURE.includes(option.attributeName())) option.hideHelp();
  }
  command.action(async (source: string, output: string, flags: PreviewFlags): Promise<void> =>
    (await import('../actions/preview.js')).runPreview(source, output, flags),
  );
}
