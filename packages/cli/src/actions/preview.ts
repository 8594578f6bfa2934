import type { JobControls } from '@wave-mezzanine/core';
import { preview } from '@wave-mezzanine/wave';
import type { PreviewFlags } from '../flags/preview.js';
import { type Outcome, runJob } from '../terminal/run-job.js';
import { annotateOptions } from './annotate-options.js';

export function runPreview(source: string, output: string, { frame, sheet, ...flags }: PreviewFlags): Promise<void> {
  return runJob(flags, async (controls: JobControls): Promise<Outcome> => {
    const options = { ...(await annotateOptions(flags)), ...controls, frames: frame, sheet };
    const result = await preview(source, output, options);
    return { result, text: `Wrote ${result.path}` };
  });
}
