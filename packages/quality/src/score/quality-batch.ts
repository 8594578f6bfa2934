import { parseOptions } from '@wave-mezzanine/core';
import { withReportFile } from '@wave-mezzanine/report';
import { asFileError, type FileError } from '@wave-mezzanine/verify';
import { qualityPage } from './quality-page.js';
import { type ListedPair, readBatchList } from './batch-list.js';
import { loadModel } from './libvmaf.js';
import { type QualityOptions, qualitySchema, type ScoredPair, scorePair } from './quality.js';
import type { QualityReport } from './quality-report.js';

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
  const { report, model } = parseOptions('quality', qualitySchema, options);
  await loadModel(model);
  const pairs = await readBatchList(list);
  const scoreAll = async (): Promise<(ScoredPair | UnscoredPair)[]> => {
    const results: (ScoredPair | UnscoredPair)[] = [];
    for (const { reference, distorted, ...raw } of pairs) {
      const failed = (error: unknown): UnscoredPair => ({ reference, distorted, error: asFileError(error) });
      results.push(await scorePair(reference, distorted, { ...options, ...raw }).catch(failed));
    }
    return results;
  };
  const inputs = [
    list,
    model,
    ...pairs.flatMap(({ reference, distorted }: ListedPair): string[] => [reference, distorted]),
  ];
  const results = await withReportFile(report, { inputs, signal: options.signal }, scoreAll, qualityPage);
  return results.map((result: ScoredPair | UnscoredPair): QualityReport | UnscoredPair =>
    'error' in result ? result : result.report,
  );
}
