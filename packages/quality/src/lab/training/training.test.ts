import { describe, expect, test } from 'vitest';
import { readJson, sharedFile } from '../../../../../test/support/files.ts';
import { expectNear } from '../../../../../test/support/measure.ts';
import { readModelSet } from '../../score/model/model-file.js';
import { finalScore, intervalOf, plainScore, rescale, svrMember } from '../../score/model/predictor.js';
import { localWeights } from '../explain/local-weights.js';
import { parseModelType } from '../features/lab-model.js';
import { drawRows } from '../random.js';
import { withFitting } from './fit.js';
import { bestCandidate, commonest, foldsOfContents, foldsOfRows, predictFold } from './folds.js';
import { gridPoints, withValues } from './parameters.js';
import { roundedExp } from './rounded-exp.js';

const parametersOf = (given, type = 'LIBSVMNUSVR') =>
  withValues({ path: 'p', type, given, ...parseModelType(type, [], 'p') }, {});
const trained = (set, given, type) => withFitting(undefined, (fit) => fit(set, parametersOf(given, type), true));
const rows = Array.from({ length: 30 }, (_, n) => [n, (7 * n) % 11]);
const plane = { names: ['a', 'b'], rows, labels: rows.map(([a, b]) => 3 * a - b + 5) };

test('learns a plane, and leaves the process as it was', async () => {
  const listeners = process.listenerCount('unhandledRejection');
  const [member] = await trained(plane, { norm_type: 'normalize', kernel: 'linear', C: 100, score_clip: [0, 50] });
  expectNear([plainScore(member, [20.5, 2]), finalScore(member, [20.5, 2])], [64.5, 50], 0.1);
  expect(process.listenerCount('unhandledRejection')).toBe(listeners);
});

test('the local weights of a plane are its slopes', () => {
  expectNear(
    localWeights(([a, b]) => 3 * a - b + 5, [4, 9]),
    [3, -1],
    0.005,
  );
});

test('refuses a constant feature, and a misspelt parameter', async () => {
  const flat = { ...plane, rows: rows.map(([a]) => [a, 1]) };
  await expect(trained(flat, { norm_type: 'clip_0to1' })).rejects.toThrow(/b is 1 for every video/);
  expect(() => parametersOf({ gama: 1 })).toThrow(/gama/);
});

test('stops in the middle of training', async () => {
  const stopping = new AbortController();
  const training = withFitting(stopping.signal, (fit) => {
    const fitting = fit(plane, parametersOf({}));
    stopping.abort();
    return fitting;
  });
  await expect(training).rejects.toMatchObject({ code: 'ABORTED' });
});

// From decimal arithmetic of 50 digits. Math.exp misses the first four.
test.each([
  [-0.5654712017182862, 0.5680923975666764],
  [-0.15232677166216507, 0.8587076335691141],
  [-0.26810905636041005, 0.7648243675926772],
  [-3.6731875640265446, 0.025395391357802586],
  [-600.5, 1.6075467697937942e-261],
  [-1e-9, 0.999999999],
  [0, 1],
  [-1e9, 0],
])('exp(%d) is right to the last bit', (x, nearest) => {
  expect(roundedExp(x)).toBe(nearest);
});

test('folds keep each content whole', () => {
  expect(foldsOfContents([5, 'b', 5, 9, 'b'], 2)).toEqual([[0, 1, 2, 4], [3]]);
  expect(foldsOfContents([5, 'b', 5, 9], [['9'], [5]])).toEqual([[3], [0, 2]]);
  expect(() => foldsOfContents([1, 2], [[1], [1, 2]])).toThrow(/twice/);
  expect(() => foldsOfContents([1, 2], 3)).toThrow(/cannot make 3 folds/);
  expect(foldsOfRows(5, 2)).toEqual([
    [0, 1],
    [2, 3],
  ]);
});

describe("equals Netflix's", () => {
  const shared = (context, name) => sharedFile(context, 'reference/vmaf', name);

  test('draws', (context) => {
    for (const { seed, n, indices } of readJson(shared(context, 'training/resampling.json')))
      expect(drawRows(seed, n)).toEqual(indices);
  });

  test.for(['moments', 'six-features'])('fits, folds and searches on %s', async (name, context) => {
    const { table, fits, kfold, nested } = readJson(shared(context, `training/${name}.json`));
    const set = { names: table.feature_names, rows: table.x, labels: table.label };
    for (const known of fits) {
      const members = await trained(set, known.params, known.model_type);
      expectNear(members[0].dict.slopes ?? [], known.slopes ?? [], 1e-9);
      expectNear(
        set.rows.map((row) => plainScore(members[0], row)),
        known.predicted,
        1e-6,
      );
      if (!known.bagging) continue;
      const expected = set.rows.map((_, row) =>
        ['bagging', 'stddev', 'ci95_low', 'ci95_high'].map((key) => known[key][row]),
      );
      expectNear(
        set.rows.map((row) => Object.values(intervalOf(members, row))),
        expected,
        1e-6,
      );
    }
    const foldsOf = ({ folds }) => (Array.isArray(folds) ? folds : foldsOfRows(set.rows.length, folds));
    await withFitting(undefined, async (fit) => {
      for (const known of kfold) {
        const predicted = [];
        for (const fold of foldsOf(known).keys())
          predicted.push(await predictFold(fit, set, foldsOf(known), fold, parametersOf(known.params)));
        expectNear(predicted, known.predicted, 1e-6);
      }
      for (const known of nested) {
        const [points, choices] = [gridPoints(known.grid), []];
        const candidates = points.map((point) => parametersOf(point));
        for (const fold of foldsOf(known).keys())
          choices.push(await bestCandidate(fit, set, foldsOf(known), fold, candidates));
        expect([...choices, commonest(choices)].map((choice) => points[choice])).toEqual([...known.chosen, known.top]);
      }
    });
  });

  test('local weights', async (context) => {
    const { features, meanOver8Seeds } = readJson(shared(context, 'explain.json'));
    const [dict] = await readModelSet(shared(context, 'models/vmaf_v0.6.1.json'));
    expectNear(localWeights(svrMember(dict, '').regress, rescale(dict, Object.values(features))), meanOver8Seeds, 0.02);
  });
});
