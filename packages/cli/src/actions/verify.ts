import type { JobControls } from '@wave-mezzanine/core';
import { verifyFiles, type VerifyReport, verifyText, writeCalibrationClip } from '@wave-mezzanine/verify';
import type { CalibrationFlags, VerifyFlags } from '../flags/verify.js';
import { type Outcome, runJob } from '../terminal/run-job.js';
import { keyFrom } from './key.js';
import { mayBeOmaf } from './may-be-omaf.js';
import type { Verdict } from './omaf-playback.js';
import { unverifiedText } from './unverified-text.js';

export function runVerify(files: readonly string[], flags: VerifyFlags): Promise<void> {
  return runJob(flags, async (controls: JobControls): Promise<Outcome> => {
    const { report } = flags;
    const options = { ...flags, ...controls, key: await keyFrom(flags) };
    const verifyPlain = (paths: readonly string[]): ReturnType<typeof verifyFiles> => verifyFiles(paths, options);
    const omaf = (await Promise.all(files.map(mayBeOmaf))).includes(true)
      ? await import('./omaf-playback.js')
      : undefined;
    const results = await (omaf?.verifyWithOmaf(files, flags, controls, verifyPlain) ?? verifyPlain(files));
    const textOf = (result: VerifyReport | Verdict): string => {
      if ('error' in result) return unverifiedText(result);
      return result.kind === 'omaf' ? omaf!.omafVerdictText(result) : verifyText(result);
    };
    return {
      result: results.length === 1 ? results[0] : results,
      text: [...results.map(textOf), ...(report === undefined ? [] : [`Wrote ${report}`])].join('\n'),
      failed: results.some(({ ok }: VerifyReport | Verdict): boolean => !ok),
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
