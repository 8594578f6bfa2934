// Features of your own for the lab: the mean and the variance of each picture's brightness, from 0 to 1.
// Run: mezzanine lab train DATASET FEATURES PARAMETERS OUT.json --plugin ./lab-moments.mjs
// with a FEATURES file such as: feature_dict = {'Moment_feature': ['dis1st', 'disvar']}
import { z } from 'wave-mezzanine';

const optionsSchema = z.strictObject({ step: z.int().min(1).default(1) });

/**
 * @param {import('wave-mezzanine/lab').ComparedPicture} picture
 * @param {number} step Only every so many samples are looked at.
 */
function moments({ luma, bitDepth }, step) {
  let [sum, squares, count] = [0, 0, 0];
  for (let at = 0; at < luma.length; at += step, count++) {
    const value = luma[at] / (2 ** bitDepth - 1);
    sum += value;
    squares += value * value;
  }
  return { mean: sum / count, variance: squares / count - (sum / count) ** 2 };
}

/** @type {import('wave-mezzanine/lab').FeatureExtractor} */
export default {
  name: 'Moment_feature',
  version: 1,
  features: ['ref1st', 'refvar', 'dis1st', 'disvar'],
  start(options) {
    const { step } = optionsSchema.parse(options);
    return (reference, distorted) => {
      const [before, after] = [moments(reference, step), moments(distorted, step)];
      return { ref1st: before.mean, refvar: before.variance, dis1st: after.mean, disvar: after.variance };
    };
  },
};
