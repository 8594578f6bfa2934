import type { JobControls } from '@wave-mezzanine/core';
import { requireVerified } from '@wave-mezzanine/verify';
import { runWorker } from '@wave-mezzanine/queue';
import { parsePluginReference, type StreamOutcome } from '@wave-mezzanine/wave';
import type { WorkerFlags } from '../flags/worker.js';
import { type Outcome, runJob } from '../terminal/run-job.js';
import { outcomeLine } from './batch.js';

export function runWorkerCommand(flags: WorkerFlags): Promise<void> {
  return runJob(flags, async (controls: JobControls, print: (line: string) => void): Promise<Outcome> => {
    const streams: StreamOutcome[] = [];
    const onStream = (outcome: StreamOutcome): void => {
      streams.push(outcome);
      print(outcomeLine(outcome));
    };
    const plugins = flags.plugin?.map(parsePluginReference);
    await runWorker({ ...flags, ...controls, plugins, onStream, check: requireVerified });
    return { result: { streams }, text: `Stopped after ${streams.length} jobs.` };
  });
}
