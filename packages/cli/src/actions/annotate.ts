import { resolve } from 'node:path';
import { type JobControls, testPattern } from '@wave-mezzanine/core';
import { annotate, rewriteMetadata } from '@wave-mezzanine/wave';
import type { AnnotateFlags } from '../annotate-flags.js';
import { type Outcome, runJob } from '../terminal/run-job.js';
import { annotateOptions } from './annotate-options.js';

export function runAnnotate(source: string, output: string, flags: AnnotateFlags): Promise<void> {
  return runJob(flags, async (controls: JobControls): Promise<Outcome> => {
    const options = { ...(await annotateOptions(flags)), ...controls };
    if (flags.metadataOnly === 'enabled') {
      const result = await rewriteMetadata(source, output, options);
      return { result, text: `Wrote ${result.metadataPath}` };
    }
    const result = await annotate(source, output, options);
    return { result, text: `Wrote ${result.path}` };
  });
}

export function runDemo(output: string, flags: AnnotateFlags): Promise<void> {
  return runJob(flags, async (controls: JobControls): Promise<Outcome> => {
    const options = { ...(await annotateOptions(flags)), ...controls };
    const result = await annotate(testPattern(options), output, options);
    return { result, text: `Wrote ${resolve(result.path)}` };
  });
}
