import { counted, isMezzanineError, type JobControls, MezzanineError, sizeText } from '@wave-mezzanine/core';
import { extractOmaf, isOmaf, type OmafReport, omafReportText, playOmaf, verifyOmaf } from '@wave-mezzanine/omaf';
import { asFileError, type UnverifiedFile } from '@wave-mezzanine/verify';
import type { OutputFlags } from '../flags/common.js';
import type { ExtractFlags, PlayFlags } from '../flags/omaf-playback.js';
import type { VerifyFlags } from '../flags/verify.js';
import { type Outcome, runJob } from '../terminal/run-job.js';
import { unverifiedText } from './unverified-text.js';

export type Verdict = OmafReport | UnverifiedFile;

export function runExtract(input: string, output: string, flags: ExtractFlags): Promise<void> {
  return runJob(flags, async (controls: JobControls): Promise<Outcome> => {
    const result = await extractOmaf(input, output, { ...flags, ...controls });
    const tiles = result.tiles.length > 0 ? `, from ${counted(result.tiles.length, 'tile')}` : '';
    return {
      result,
      text: `Wrote ${result.path} (track ${result.track}: ${counted(result.frames, 'frame')} of ${sizeText(result)}${tiles})`,
    };
  });
}

/** Where there are several files, one that cannot be opened does not cost the others' results. */
function unverified(path: string, files: readonly string[], error: unknown): UnverifiedFile {
  if (files.length === 1) throw error;
  const isOversized = isMezzanineError(error) && error.code === 'LIMIT_EXCEEDED';
  return { path, ok: false, error: isOversized ? { code: error.code, message: error.message } : asFileError(error) };
}

function verdictOn(path: string, files: readonly string[], controls: JobControls): Promise<Verdict> {
  return verifyOmaf(path, controls).catch((error: unknown): Verdict => unverified(path, files, error));
}

/** For `mezzanine verify`: checks the OMAF files here, leaves the rest to `verifyOthers`, and keeps their order. */
export async function verifyWithOmaf<Other>(
  files: readonly string[],
  { report, noise }: VerifyFlags,
  controls: JobControls,
  verifyOthers: (files: readonly string[]) => Promise<Other[]>,
): Promise<(Other | Verdict)[]> {
  const isOurs: boolean[] = [];
  for (const path of files) isOurs.push(await isOmaf(path));
  if (!isOurs.includes(true)) return verifyOthers(files);
  if ((report ?? noise) !== undefined) {
    throw new MezzanineError(
      'INVALID_OPTION',
      `--report and --noise do not apply to "${files[isOurs.indexOf(true)]}", which is OMAF content.`,
      {
        remedy: 'Verify it without them.',
      },
    );
  }
  const results: (Other | Verdict)[] = [];
  for (const [index, path] of files.entries()) {
    if (isOurs[index]) results.push(await verdictOn(path, files, controls));
    else
      results.push(
        ...(await verifyOthers([path]).catch((error: unknown): Verdict[] => [unverified(path, files, error)])),
      );
  }
  return results;
}

export function omafVerdictText(verdict: Verdict): string {
  return 'error' in verdict ? unverifiedText(verdict) : omafReportText(verdict);
}

export function runOmafVerify(files: readonly string[], flags: OutputFlags): Promise<void> {
  return runJob(flags, async (controls: JobControls): Promise<Outcome> => {
    const results: Verdict[] = [];
    for (const path of files) results.push(await verdictOn(path, files, controls));
    return {
      result: results.length === 1 ? results[0] : results,
      text: results.map(omafVerdictText).join('\n'),
      failed: results.some(({ ok }: Verdict): boolean => !ok),
    };
  });
}

/** The address is the result. The server then keeps the process alive, until a signal stops it. */
export function runPlay(input: string, flags: PlayFlags): Promise<void> {
  return runJob(flags, async ({ signal }: JobControls): Promise<Outcome> => {
    const { url } = await playOmaf(input, { port: flags.port, signal });
    return { result: { path: input, url }, text: `Open ${url} to play ${input}. Press Ctrl+C to stop.` };
  });
}
