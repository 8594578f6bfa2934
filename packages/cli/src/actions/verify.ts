import type { JobControls } from '@wave-mezzanine/core';
import {
  type UnverifiedFile,
  verifyFiles,
  type VerifyReport,
  verifyText,
  writeCalibrationClip,
} from '@wave-mezzanine/verify';
import type { CalibrationFlags, VerifyFlags } from '../flags/verify.js';
import { type Outcome, runJob } from '../terminal/run-job.js';

function textOf(result: VerifyReport | UnverifiedFile): string {
  if (!('error' in result)) return verifyText(result);
  return `FAILED  ${result.path}\n  error: ${result.error.message} [${result.error.code}]`;
}

export function runVerify(files: readonly string[], flags: VerifyFlags): Promise<void> {
  return runJob(flags, async (controls: JobControls): Promise<Outcome> => {
    const { report } = flags;
    const results = await verifyFiles(files, { ...flags, ...controls });
    return {
      result: results.length === 1 ? results[0] : results,
      text: [...results.map(textOf), ...(report === undefined ? [] : [`Wrote ${report}`])].join('\n'),
      failed: results.some(({ ok }: VerifyReport | UnverifiedFile): boolean => !ok),
    };
  });
}

export function runCalibration(output: string, flags: CalibrationFlags): Promise<void> {
  return runJob(flags, async (controls: JobControls): Promise<Outcome> => {
    const result = await writeCalibrationClip(output, {
      resolution: flags.resolution,
      frameRate: flags.framerate,
      ...controls,
    });
    return { result, text: `Wrote ${result.path}` };
  });
}
