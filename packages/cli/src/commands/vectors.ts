import type { Command } from 'commander';
import { addOutputFlags, choiceOption, collect, wholeNumber } from '../flags/common.js';
import { addKeyFlags } from '../flags/key.js';
import type { VectorsFlags } from '../flags/vectors.js';

export function addVectorsCommand(program: Command): void {
  const command = program
    .command('vectors')
    .description("encode mezzanines as WAVE's CMAF test vectors, and read each one back")
    .usage('MATRIX MEZZANINES OUT [options]')
    .argument('<matrix>', 'a CSV file with a row for each vector')
    .argument('<mezzanines>', 'the folder that holds the mezzanines')
    .argument('<out>', 'the folder for the vectors and database.json')
    .optionsGroup('Plan:')
    .option('--family <names...>', '12.5_25_50, 14.985_29.97_59.94 or 15_30_60, or one of their rates (default: all)')
    .option('--only <ids...>', 'make only these rows or switching sets, or "chunked", and what they are made from')
    .option('--skip <ids...>', 'leave these out, and what is made from them')
    .option('--prefix <text>', "the start of every mezzanine's name, such as film_ (default: the matrix's)")
    .option('--switching-set <NAME=ID,ID...>', "a switching set besides WAVE's; may be given again", collect)
    .option('--test', 'list the vectors and their mezzanines, and write nothing')
    .optionsGroup('Encryption:')
    .addOption(
      choiceOption('--scheme <name>', 'for the rows that ask for encryption (default: cenc)', ['cenc', 'cbcs']),
    );
  addKeyFlags(command, 'KID:KEY', "each 32 hex digits (default: WAVE's public test key)")
    .optionsGroup('Publishing:')
    .option('--date <YYYY-MM-DD>', "the date in the folders' names (default: that of the first run)")
    .option('--base-url <url>', 'where OUT will be served, for the paths in database.json')
    .optionsGroup('Running:')
    .option('--jobs <count>', 'the most vectors to make at once (default: one for every four cores)', wholeNumber)
    .option('--force', 'also make the vectors that are whole and current')
    .option('--queue <redis-url>', 'give the encodes to workers')
    .option('--root <folder>', "with --queue: where this machine has the workers' root");
  addOutputFlags(command).action(
    async (matrix: string, mezzanines: string, out: string, flags: VectorsFlags): Promise<void> =>
      (await import('../actions/vectors.js')).runVectorsCommand(matrix, mezzanines, out, flags),
  );
}
