import type { JobControls } from '@wave-mezzanine/core';
import { formatQuality, quality, qualityBatch } from '@wave-mezzanine/quality';
import type { QualityFlags } from '../flags/quality.js';
import { type Outcome, runJob } from '../terminal/run-job.js';

export function runQuality([reference = '', distorted = '']: readonly string[], flags: QualityFlags): Promise<void> {
  return runJob(flags, async (controls: JobControls): Promise<Outcome> => {
    const { batch, report } = flags;
    const options = { ...flags, ...controls };
    const results =
      batch === undefined ? [await quality(reference, distorted, options)] : await qualityBatch(batch, options);
    const format = flags.csv ? 'csv' : flags.xml ? 'xml' : 'text';
    // CSV has no place for these.
    for (const result of format === 'csv' ? results : []) {
      for (const message of 'error' in result ? [result.error.message] : result.notes) {
        controls.onNotice?.({ code: 'QUALITY_NOTE', message });
      }
    }
    return {
      result: batch === undefined ? results[0] : results,
      text: formatQuality(results, format) + (format === 'text' && report !== undefined ? `\nWrote ${report}` : ''),
      failed: results.some((result: object): boolean => 'error' in result),
    };
  });
}
