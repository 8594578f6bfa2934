import { askAhead } from '@wave-mezzanine/media';
import { withReportFile } from '@wave-mezzanine/report';
import { bothOf } from './in-parallel.js';
import { openPair } from './open-pair.js';
import { RAW_NAME, videoOpener } from './pictures/open-video.js';
import { findHost, type QualityOptions, settle } from './quality-options.js';
import { qualityPage } from './quality-page.js';
import type { QualityReport } from './quality-report.js';
import { type ScoredPair, scorePair } from './score-pair.js';

/**
 * Scores an encode against its reference with VMAF, PSNR, SSIM and MS-SSIM. Annotated files are paired by their
 * frame numbers, files of different rates by time, and others in order.
 *
 * @example
 * const { aggregate } = await quality('mezzanine.mp4', 'encode.mp4', { model: 'phone' });
 */
export async function quality(
  reference: string,
  distorted: string,
  options: QualityOptions = {},
): Promise<QualityReport> {
  const settings = await settle(options);
  const { pixelFormat, size, signal } = options;
  const [scored] = await withReportFile(
    settings.report,
    { inputs: [reference, distorted, settings.modelName], signal },
    async (): Promise<[ScoredPair]> => {
      if (!RAW_NAME.test(reference) || !RAW_NAME.test(distorted)) askAhead();
      const [host, comparison] = await bothOf(
        findHost(settings, signal),
        openPair({ reference, distorted, pixelFormat, size }, settings, videoOpener(), signal),
      );
      return [await scorePair(comparison, { ...settings, host }, options)];
    },
    qualityPage,
  );
  return scored.report;
}
