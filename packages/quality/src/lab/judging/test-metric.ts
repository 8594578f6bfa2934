import { filesOf, measureAssets, type MeasuredAsset } from '../features/measure-assets.js';
import { chooseMetric, type MetricOptions } from '../features/video-metric.js';
import { type DatasetOptions, startJob } from '../options.js';
import { judge, type Judged, type Judgement, type Prediction } from './judgement.js';
import { withScatterPlot } from './judgement-page.js';
import { readLabelled } from './labelled.js';

/** What `testMetric` can be told. */
export interface TestOptions extends DatasetOptions, MetricOptions {}

/**
 * Scores every video of a dataset with a metric, and tells how well that agrees with the viewers' scores.
 *
 * @example
 * const { srcc, rmse } = await testMetric('dataset.csv', { metric: 'ssim', report: 'ssim.html' });
 */
export async function testMetric(dataset: string, options: TestOptions = {}): Promise<Judgement> {
  const job = startJob('testMetric', options);
  const { name, features, score } = await chooseMetric(options, job);
  const set = await readLabelled(dataset, job);
  job.overrides.requireAllUsed();
  return withScatterPlot(
    'test',
    job,
    [dataset, options.model ?? '', ...filesOf(set.assets)],
    async (): Promise<Judged> => {
      const { assets, ...use } = await measureAssets(set.assets, features, job);
      const predictions = assets.map((asset: MeasuredAsset, index: number): Prediction => ({
        index,
        predicted: score(asset),
      }));
      return judge(set, name, predictions, use, job);
    },
  );
}
