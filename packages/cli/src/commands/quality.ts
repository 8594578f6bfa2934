import { type Command, Option } from 'commander';
import { addOutputFlags, choiceOption, wholeNumber } from '../flags/common.js';
import { addPairFlags, JOBS_HELP, MODEL_HELP, POOL_HELP, type QualityFlags } from '../flags/quality.js';

const addNames = (list: string, earlier: readonly string[] = []): string[] => [
  ...earlier,
  ...list.trim().split(/[\s,]+/),
];

export function addQualityCommand(program: Command): void {
  const command = program
    .command('quality')
    .description('score an encode against its reference with VMAF, PSNR, SSIM and MS-SSIM')
    .argument('[reference]', 'the original')
    .argument('[distorted]', 'the encode to score')
    .option('--model <model>', MODEL_HELP, 'default')
    .option('--metrics <list>', 'which of vmaf, psnr, ssim and ms-ssim to compute (default: all)', addNames)
    .option('--pool <method>', POOL_HELP)
    .addOption(choiceOption('--pair-by <way>', 'how to match pictures', ['auto', 'frame-number', 'time', 'order']))
    .option('--batch <file>', 'score the pairs that a text file lists, one a line')
    .option('--jobs <count>', JOBS_HELP, wholeNumber);
  addOutputFlags(addPairFlags(command))
    .addOption(new Option('--csv', 'print a row for each frame').conflicts(['json', 'xml']))
    .addOption(new Option('--xml', 'print the result as XML').conflicts('json'))
    .option('--report <file.html>', 'write a page with a plot of each metric, and the worst frames')
    .action(async (_reference: unknown, _distorted: unknown, flags: QualityFlags): Promise<void> => {
      if (command.args.length !== (flags.batch === undefined ? 2 : 0)) {
        command.error('error: give either a reference and a distorted file, or --batch');
      }
      return (await import('../actions/quality.js')).runQuality(command.args, flags);
    });
}
