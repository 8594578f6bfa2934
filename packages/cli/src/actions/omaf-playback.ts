import { counted, isMezzanineError, type JobControls, sizeText } from '@wave-mezzanine/core';
import { extractOmaf, type OmafReport, omafReportText, playOmaf, verifyOmaf } from '@wave-mezzanine/omaf';
import { asFileError, type UnverifiedFile } from '@wave-mezzanine/verify';
import type { OutputFlags } from '../flags/common.js';
import type { ExtractFlags, PlayFlags } from '../flags/omaf-playback.js';
import { type Outcome, runJob } from '../terminal/run-job.js';

type Verdict = OmafReport | UnverifiedFile;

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
export async function omafVerdict(path: string, isAlone: boolean, controls: JobControls): Promise<Verdict> {
  try {
    return await verifyOmaf(path, controls);
  } catch (error) {
    if (isAlone) throw error;
    const isOversized = isMezzanineError(error) && error.code === 'LIMIT_EXCEEDED';
    return { path, ok: false, error: isOversized ? { code: error.code, message: error.message } : asFileError(error) };
  }
}

export function omafVerdictText(verdict: Verdict): string {
  if (!('error' in verdict)) return omafReportText(verdict);
  return `FAILED  ${verdict.path}\n  error: ${verdict.error.message} [${verdict.error.code}]`;
}

export function runOmafVerify(files: readonly string[], flags: OutputFlags): Promise<void> {
  return runJob(flags, async (controls: JobControls): Promise<Outcome> => {
    const results: Verdict[] = [];
    for (const path of files) results.push(await omafVerdict(path, files.length === 1, controls));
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
