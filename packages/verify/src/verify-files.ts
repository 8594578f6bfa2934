import { parseOptions } from '@wave-mezzanine/core';
import { statInput } from '@wave-mezzanine/media';
import { withReportFile } from '@wave-mezzanine/report';
import { mezzaninePaths } from '@wave-mezzanine/wave';
import { z } from 'zod';
import { asFileError, type FileError } from './file-error.js';
import { verifyPage } from './verify-page.js';
import { calibrationOf, verify } from './verify.js';
import { type VerifyOptions, verifySchema } from './verify-options.js';
import type { VerifyReport } from './verify-report.js';

/** What `verifyFiles` can be told. */
export interface VerifyFilesOptions extends VerifyOptions {
  /** Writes one self-contained HTML page about all the files here. */
  readonly report?: string | undefined;
}

/** One of several files, which could not be examined at all. */
export interface UnverifiedFile {
  /** The file, as it was given. */
  readonly path: string;
  /** Always false. */
  readonly ok: false;
  /** Why not. */
  readonly error: FileError;
}

/**
 * Verifies files in turn. Where there are several, one that cannot be opened does not cost the others' results.
 *
 * @example
 * await verifyFiles(['a.mp4', 'b.mp4'], { report: 'report.html' });
 */
export async function verifyFiles(
  paths: readonly string[],
  options: VerifyFilesOptions = {},
): Promise<(VerifyReport | UnverifiedFile)[]> {
  const {
    noise,
    report,
    calibration: given,
  } = parseOptions('verify', verifySchema.extend({ report: z.string().optional() }), options);
  if (noise !== undefined) await statInput(noise, 'reference noise');
  const verifyAll = async (): Promise<(VerifyReport | UnverifiedFile)[]> => {
    const calibration = await calibrationOf(given, options);
    const results: (VerifyReport | UnverifiedFile)[] = [];
    for (const path of paths) {
      try {
        results.push(await verify(path, { ...options, calibration }));
      } catch (error) {
        if (paths.length === 1) throw error;
        results.push({ path, ok: false, error: asFileError(error) });
      }
    }
    return results;
  };
  const inputs = [
    ...paths.flatMap(mezzaninePaths),
    ...[noise, given].filter((input: unknown): input is string => typeof input === 'string'),
  ];
  return withReportFile(report, { inputs, signal: options.signal }, verifyAll, verifyPage);
}
