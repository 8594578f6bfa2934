import { counted, type JobControls } from '@wave-mezzanine/core';
import { type Lab, loadLab } from '@wave-mezzanine/quality';
import type { LabCommand, LabFlags } from '../flags/lab.js';
import { type Outcome, runJob } from '../terminal/run-job.js';

async function run(
  lab: Lab,
  command: LabCommand,
  args: readonly string[],
  flags: LabFlags,
  controls: JobControls,
): Promise<Outcome> {
  const [first = '', second = '', third = '', fourth = ''] = args;
  const options = {
    ...flags,
    ...controls,
    subjectiveModel: flags.subjModel,
    plugins: await lab.loadPlugins(flags.plugin ?? []),
  };
  const told = <Result>(
    result: Result,
    summary: (result: Result) => Parameters<Lab['summaryText']>[0],
    ...files: string[]
  ): Outcome => {
    const written = [...files, ...(flags.report === undefined ? [] : [flags.report])];
    return {
      result,
      text: [lab.summaryText(summary(result)), ...written.map((file: string): string => `Wrote ${file}`)].join('\n'),
    };
  };
  switch (command) {
    case 'test':
      return told(await lab.testMetric(first, options), lab.judgementSummary);
    case 'train':
      return told(await lab.trainModel(first, second, third, fourth, options), lab.judgementSummary, fourth);
    case 'cross-validate':
      return told(await lab.crossValidate(first, second, third, options), lab.judgementSummary);
    case 'subjective':
      return told(await lab.subjectiveScores(first, options), lab.subjectiveSummary);
    case 'bd-rate':
      return told(await lab.bdRate(first, second, options), lab.bdRateSummary);
    case 'explain':
      return told(await lab.explainScore(first, second, options), lab.explanationSummary);
    case 'clear-cache': {
      const result = await lab.clearFeatureCache(flags.cache || undefined);
      return { result, text: `Removed the features of ${counted(result.removed, 'pair')} from ${result.folder}` };
    }
  }
}

export function runLab(command: LabCommand, args: readonly string[], flags: LabFlags): Promise<void> {
  return runJob(flags, async (controls: JobControls): Promise<Outcome> =>
    run(await loadLab(), command, args, flags, controls),
  );
}
