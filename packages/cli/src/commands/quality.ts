import { type Command, Option } from 'commander';
import { addOutputFlags } from '../flags/common.js';
import type { QualityFlags } from '../flags/quality.js';

export function addQualityCommand(program: Command): void {
  const command = program
    .command('quality')
    .description('score an encode against its reference with VMAF, PSNR, SSIM and MS-SSIM')
    .argument('[reference]', 'the original')
    .argument('[distorted]', 'the encode to score')
    .option('--model <model>', 'default, phone, 4k, or a VMAF model file', 'default')
    .option('--pixel-format <format>', 'of raw YUV files, such as yuv420p or yuv420p10le')
    .option('--size <WxH>', 'of raw YUV files')
    .option('--batch <file>', 'score the pairs that a text file lists, one a line');
  addOutputFlags(command)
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
