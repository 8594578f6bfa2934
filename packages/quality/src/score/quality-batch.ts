import type { JobControls } from '@wave-mezzanine/core';
import { withReportFile } from '@wave-mezzanine/report';
import { asFileError, type FileError } from '@wave-mezzanine/verify';
import { readBatchList } from './batch-list.js';
import { inParallel } from './in-parallel.js';
import { videoOpener } from './pictures/open-video.js';
import { type QualityOptions, settle } from './quality-options.js';
import { qualityPage } from './quality-page.js';
import type { QualityReport } from './quality-report.js';
import { type NamedPair, type ScoredPair, scorePair } from './score-pair.js';

/** A pair of a batch that could not be scored. */
export interface UnscoredPair {
  /** The file, as it was given. */
  readonly reference: string;
  /** The file, as it was given. */
  readonly distorted: string;
  /** Why not. */
  readonly error: FileError;
}

/**
 * Scores the pairs that a text file lists, one a line: `reference distorted`, or for raw YUV
 * `format width height reference distorted`. A pair that cannot be read does not cost the others' results.
 *
 * @example
 * const results = await qualityBatch('pairs.txt', { report: 'quality.html' });
 */
export async function qualityBatch(
  list: string,
  options: QualityOptions = {},
): Promise<(QualityReport | UnscoredPair)[]> {
  const settings = await settle(options);
  const pairs = await readBatchList(list);
  const { pixelFormat, size, signal } = options;
  const open = videoOpener();
  const score = (pair: NamedPair, controls: JobControls): Promise<ScoredPair | UnscoredPair> => {
    const { reference, distorted } = pair;
    return scorePair({ pixelFormat, size, ...pair }, settings, open, controls).catch(
      (error: unknown): UnscoredPair => ({ reference, distorted, error: asFileError(error) }),
    );
  };
  const videos = pairs.flatMap(({ reference, distorted }: NamedPair): string[] => [reference, distorted]);
  const results = await withReportFile(
    settings.report,
    { inputs: [list, settings.modelName, ...videos], signal },
    (): Promise<(ScoredPair | UnscoredPair)[]> => inParallel(pairs, settings.jobs, options, score),
    qualityPage,
  );
  return results.map((result: ScoredPair | UnscoredPair): QualityReport | UnscoredPair =>
    'error' in result ? result : result.report,
  );
}
