import { invalidOption, type JobControls } from '@wave-mezzanine/core';
import {
  type BatchResult,
  checkOutputNames,
  parsePluginReference,
  runBatch,
  type StreamOutcome,
  videosOf,
} from '@wave-mezzanine/wave';
import type { BatchFlags } from '../flags/batch.js';
import { type Outcome, runJob } from '../terminal/run-job.js';
import { typedCommand } from './annotate-options.js';
import { planFromArguments } from './batch-arguments.js';

export function outcomeLine({ output, status, error }: StreamOutcome): string {
  const details = error
    ? [`${error.message} [${error.code}]`, ...(error.remedy ? [error.remedy] : []), ...error.log.slice(-1)]
    : [];
  return [`${status.padEnd(7)} ${output}`, ...details].join('\n        ');
}

function summary({ streams }: BatchResult): string {
  const having = (status: string): StreamOutcome[] =>
    streams.filter((stream: StreamOutcome): boolean => stream.status === status);
  const counts = ['made', 'updated', 'skipped', 'failed'].map(
    (status: string): string => `${having(status).length} ${status}`,
  );
  return [...having('failed').map(outcomeLine), counts.join(', ')].join('\n');
}

export function runBatchCommand(positionals: readonly string[], flags: BatchFlags): Promise<void> {
  return runJob(flags, async (controls: JobControls, print: (line: string) => void): Promise<Outcome> => {
    const { plan, onlyPrint } = await planFromArguments(positionals, flags);
    if (onlyPrint) {
      checkOutputNames(plan, controls);
      return { result: { streams: plan }, text: plan.flatMap(videosOf).join('\n') };
    }

    const { queue, root, jobs, verify, profile, codec, version, specVersion, without, force } = flags;
    const { sourceColour, sourceRate, sourceAudio, pieceLength, pixelFormat, sar } = flags;
    if (queue === undefined && root !== undefined) throw invalidOption('--root', 'a --queue beside it', root);
    if (queue !== undefined && jobs !== undefined)
      throw invalidOption('--jobs', 'nothing, as each worker has its own,', jobs);
    const options = {
      ...controls,
      ...{ profile, codec, version, specVersion, without, force },
      ...{ sourceColour, sourceRate, sourceAudio, pieceLength, pixelFormat, sar },
      plugins: flags.plugin?.map(parsePluginReference),
      metadataOnly: flags.metadataOnly === 'enabled',
      commandLine: typedCommand(),
      onStream: (outcome: StreamOutcome): void => print(outcomeLine(outcome)),
    };
    const result = await (queue === undefined
      ? runBatch(plan, {
          ...options,
          jobs,
          check: verify ? (await import('@wave-mezzanine/verify')).requireVerified : undefined,
        })
      : (await import('@wave-mezzanine/queue')).submitBatch(plan, { ...options, queue, root, verify }));
    return { result, text: summary(result), failed: !result.ok };
  });
}
