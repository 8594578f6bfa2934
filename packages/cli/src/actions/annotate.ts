import { resolve } from 'node:path';
import { type JobControls, testPattern } from '@wave-mezzanine/core';
import { annotate, type AnnotateResult, rewriteMetadata } from '@wave-mezzanine/wave';
import type { AnnotateFlags } from '../flags/annotate.js';
import { type Outcome, runJob } from '../terminal/run-job.js';
import { annotateOptions } from './annotate-options.js';

async function finish(
  result: AnnotateResult,
  shown: string,
  flags: AnnotateFlags,
  controls: JobControls,
): Promise<Outcome> {
  if (flags.verify) await (await import('@wave-mezzanine/verify')).requireVerified(result.path, controls);
  return { result, text: `Wrote ${shown}${flags.verify ? ', and verified the video' : ''}` };
}

export function runAnnotate(source: string, output: string, flags: AnnotateFlags): Promise<void> {
  return runJob(flags, async (controls: JobControls): Promise<Outcome> => {
    const options = { ...(await annotateOptions(flags)), ...controls };
    const onlyJson = flags.metadataOnly === 'enabled';
    const result = await (onlyJson ? rewriteMetadata : annotate)(source, output, options);
    return finish(result, onlyJson ? result.metadataPath : result.path, flags, controls);
  });
}

export function runDemo(output: string, flags: AnnotateFlags): Promise<void> {
  return runJob(flags, async (controls: JobControls): Promise<Outcome> => {
    const options = { ...(await annotateOptions(flags)), ...controls };
    const result = await annotate(testPattern(options), output, options);
    return finish(result, resolve(result.path), flags, controls);
  });
}
