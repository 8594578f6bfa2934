import type { Command } from 'commander';
import { addMakingFlags, addPieceFlags, addReadingFlags } from '../flags/annotate.js';
import { addOutputFlags } from '../flags/common.js';
import type { BatchFlags } from '../flags/batch.js';

/** `-rjf` is one flag of `metamezz.py`, which commander would read as three. */
export function spellOutBatchFlags(argv: readonly string[]): string[] {
  const end = argv.includes('--') ? argv.indexOf('--') : argv.length;
  return argv.map((word: string, index: number): string =>
    argv[2] === 'batch' && index < end ? word.replace(/^-rjf(?==|$)/, '--resolutions-json-file') : word,
  );
}

export function addBatchCommand(program: Command): void {
  const command = program
    .command('batch')
    .description('make every stream of one or more ladders')
    .usage('[options] SOURCE PREFIX [SOURCE PREFIX ...]')
    .argument('[pairs...]', "a source, then the start of its outputs' paths, such as out/tos")
    .optionsGroup('Plan:')
    .option('--ladder <names...>', 'built-in ladders of release 4 (default: the 30 fps streams A to L)')
    .option('--resolutions-json-file <files...>', 'ladder files; also -rjf')
    .option('-r, --resolutions <json>', 'a ladder, as {"WxH": [[rate, seconds, seek, label, variants, secondAudio]]}')
    .option('--tonemap <switches...>', 'enabled or disabled: one for all sources, or one each')
    .option('--test [1|True]', 'print the file names, and write nothing');
  addPieceFlags(command, 'streams or pieces')
    .option('--force', 'also make the streams that are whole and current, and use no kept piece')
    .option('--queue <redis-url>', 'give the streams to workers')
    .option('--root <folder>', "with --queue: where this machine has the workers' root");
  addOutputFlags(addMakingFlags(addReadingFlags(command))).action(
    async (pairs: string[], flags: BatchFlags): Promise<void> =>
      (await import('../actions/batch.js')).runBatchCommand(pairs, flags),
  );
}
