import type { Command } from 'commander';
import { addOutputFlags, collect, wholeNumber } from '../flags/common.js';
import type { WorkerFlags } from '../flags/worker.js';

export function addWorkerCommand(program: Command): void {
  const command = program
    .command('worker')
    .description('make the streams that batches put on a queue, until stopped')
    .requiredOption('--queue <redis-url>', 'redis://[[USER]:PASSWORD@]HOST[:PORT][/DB]')
    .requiredOption('--root <folder>', 'the shared folder that holds every source and output')
    .option('--jobs <count>', 'how many jobs to take at once (default: 1)', wholeNumber)
    .option(
      '--plugin <module>',
      'a plugin, as the batch gives it; a job with other plugins is refused (repeatable)',
      collect,
    );
  addOutputFlags(command).action(async (flags: WorkerFlags): Promise<void> =>
    (await import('../actions/worker.js')).runWorkerCommand(flags),
  );
}
