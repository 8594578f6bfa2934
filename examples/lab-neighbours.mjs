// A regressor of your own for the lab: a video gets the mean score of the training videos that are most like it.
// Run: mezzanine lab train DATASET FEATURES PARAMETERS OUT.json --plugin ./lab-neighbours.mjs
// with a PARAMETERS file such as: model_type = 'NEIGHBOURS'; model_param_dict = {'norm_type': 'clip_0to1', 'k': 3}
import { z } from 'wave-mezzanine';

const parametersSchema = z.object({ k: z.int().min(1).default(3) });

/** @type {import('wave-mezzanine/lab').Regressor<{ k: number, videos: { row: readonly number[], label: number }[] }>} */
export default {
  name: 'NEIGHBOURS',
  train(rows, labels, parameters) {
    const { k } = parametersSchema.parse(parameters);
    return { k, videos: rows.map((row, index) => ({ row, label: labels[index] })) };
  },
  predict({ k, videos }, wanted) {
    const nearest = videos
      .map(({ row, label }) => ({ label, distance: Math.hypot(...row.map((value, at) => value - wanted[at])) }))
      .sort((a, b) => a.distance - b.distance)
      .slice(0, k);
    return nearest.reduce((sum, { label }) => sum + label, 0) / nearest.length;
  },
};
