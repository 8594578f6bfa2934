import { setFlagsFromString } from 'node:v8';
import { Command, CommanderError } from 'commander';
import { addAnnotateCommand } from './commands/annotate.js';
import { addDemoCommand } from './commands/demo.js';
import { addDoctorCommand } from './commands/doctor.js';
import { addAudioDbCommand } from './commands/audio-db.js';
import { addLoopAudioCommand } from './commands/loop-audio.js';
import { addNoiseCommand } from './commands/noise.js';
import { addSecondAudioCommand } from './commands/second-audio.js';
import { addCalibrationCommand } from './commands/calibration.js';
import { addQualityCommand } from './commands/quality.js';
import { addLabCommand } from './commands/lab.js';
import { addVerifyCommand } from './commands/verify.js';
import { addOmafCommand } from './commands/omaf.js';
import { addPreviewCommand } from './commands/preview.js';
import { addBatchCommand, spellOutBatchFlags } from './commands/batch.js';
import { addVectorsCommand } from './commands/vectors.js';
import { addWorkerCommand } from './commands/worker.js';
import { addVc5Command } from './commands/vc5.js';
import { EXIT } from './exit-codes.js';
import { reportUsageAsJson, USAGE_REMEDY } from './terminal/report-error.js';

// A command holds only its flags, and loads its action when it runs, so that --help starts at once.
const COMMANDS: readonly ((program: Command) => void)[] = [
  addAnnotateCommand,
  addDemoCommand,
  addBatchCommand,
  addVectorsCommand,
  addWorkerCommand,
  addSecondAudioCommand,
  addNoiseCommand,
  addLoopAudioCommand,
  addAudioDbCommand,
  addVerifyCommand,
  addCalibrationCommand,
  addQualityCommand,
  addLabCommand,
  addPreviewCommand,
  addOmafCommand,
  addVc5Command,
  addDoctorCommand,
];

/** Runs the `mezzanine` command on this process's arguments, and sets its exit code. */
export async function main(version: string): Promise<void> {
  // V8 would let short-lived garbage take 35 MB more as a job goes on, which gains no speed here.
  setFlagsFromString('--semi-space-growth-factor=1');
  const program = new Command('mezzanine')
    .description('Makes and checks annotated test content for the CTA WAVE device playback test suite.')
    .version(version)
    // After a command, --version is the number of the mezzanine release.
    .enablePositionalOptions()
    .showHelpAfterError(USAGE_REMEDY)
    .exitOverride();
  for (const add of COMMANDS) add(program);
  // A reader such as `head` may close the pipe before we are done with it.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', (): void => undefined);
  try {
    await program.parseAsync(spellOutBatchFlags(process.argv));
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    process.exitCode = error.exitCode === 0 ? EXIT.ok : EXIT.usage;
    if (error.exitCode !== 0) reportUsageAsJson(error, process.argv.slice(2));
  }
}
