import { availableParallelism } from 'node:os';
import { isMezzanineError, type JobControls } from '@wave-mezzanine/core';
import { withReportFile } from '@wave-mezzanine/report';
import type { FileError } from '@wave-mezzanine/verify';
import { readBatchList } from './batch-list.js';
import { compareEach } from './compare-each.js';
import { bothOf, inParallel } from './in-parallel.js';
import { type NamedPair, openPair } from './open-pair.js';
import { isShort } from './pictures/clip-group.js';
import { videoOpener } from './pictures/open-video.js';
import type { Comparison } from './pictures/picture-source.js';
import { findHost, type QualityOptions, type Settings, settle } from './quality-options.js';
import { qualityPage } from './quality-page.js';
import type { QualityReport } from './quality-report.js';
import { type ScoredPair, scorePair } from './score-pair.js';

/** A pair of a batch that could not be scored. */
export interface UnscoredPair {
  /** The file, as it was given. */
  readonly reference: string;
  /** The file, as it was given. */
  readonly distorted: string;
  /** Why not. */
  readonly error: FileError;
}

type Outcome = ScoredPair | UnscoredPair;

/** Throws again any error that would meet the other pairs too. */
async function unscored(reference: string, distorted: string, error: unknown): Promise<UnscoredPair> {
  // FFmpeg may fail at one file alone, as where it has no decoder for it.
  const namesFile =
    isMezzanineError(error) &&
    [reference, distorted].some((path: string): boolean => error.message.includes(`"${path}"`));
  const { code, message } = namesFile ? error : (await import('@wave-mezzanine/verify')).asFileError(error);
  return { reference, distorted, error: { code, message } };
}

async function scoreAll(pairs: readonly NamedPair[], settings: Settings, options: QualityOptions): Promise<Outcome[]> {
  const [{ pixelFormat, size, signal }, { jobs }, open] = [options, settings, videoOpener()];
  const [host, opened] = await bothOf(
    findHost(settings, signal),
    inParallel(pairs, jobs, { signal }, (pair: NamedPair, controls: JobControls): Promise<Comparison | UnscoredPair> =>
      openPair({ pixelFormat, size, ...pair }, settings, open, controls.signal).catch(
        (error: unknown): Promise<UnscoredPair> => unscored(pair.reference, pair.distorted, error),
      ),
    ),
  );
  const readable = opened.filter((pair: Comparison | UnscoredPair): pair is Comparison => !('error' in pair));
  const score = (comparison: Comparison, index: number, controls: JobControls): Promise<Outcome> => {
    const [reference, distorted] = comparison.sides;
    const crowded = jobs >= availableParallelism() && index + jobs < readable.length && isShort(comparison);
    return scorePair(comparison, { ...settings, host, crowded }, controls).catch(
      (error: unknown): Promise<UnscoredPair> => unscored(reference.video.path, distorted.video.path, error),
    );
  };
  const scored = await compareEach(readable, jobs, options, score);
  return opened.map((pair: Comparison | UnscoredPair): Outcome => ('error' in pair ? pair : scored.shift()!));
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
  const videos = pairs.flatMap(({ reference, distorted }: NamedPair): string[] => [reference, distorted]);
  const results = await withReportFile(
    settings.report,
    { inputs: [list, settings.modelName, ...videos], signal: options.signal },
    (): Promise<Outcome[]> => scoreAll(pairs, settings, options),
    qualityPage,
  );
  return results.map((result: Outcome): QualityReport | UnscoredPair => ('error' in result ? result : result.report));
}
