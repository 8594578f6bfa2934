import { expect, test } from 'vitest';
import { readJson, sharedFile } from '../../../../../test/support/files.ts';
import { expectNear } from '../../../../../test/support/measure.ts';
import { agreementOf, logisticMapping } from './agreement.js';

const judged = (predicted, labels) => agreementOf(predicted.map(logisticMapping(predicted, labels)), labels);

test.each([[[1, 2, 3, 4]], [[-10, -20, -30, -40]]])(
  'a perfect metric, rising or falling, has the same figures',
  (predicted) => {
    const { srcc, pcc, rmse, kendall } = judged(predicted, [1, 2, 3, 4]);
    expectNear([srcc, kendall, pcc, rmse], [1, 1, 0.985, 0.219], 0.0005);
  },
);

test('ties share a rank', () => {
  expect(judged([1, 1, 2], [1, 2, 3])).toMatchObject({
    srcc: expect.closeTo(Math.sqrt(3) / 2, 9),
    kendall: expect.closeTo(2 / Math.sqrt(6), 9),
  });
});

test("the figures equal Netflix's", (context) => {
  for (const { label, predicted, mapped, withMapping } of readJson(
    sharedFile(context, 'reference/vmaf/statistics.json'),
  )) {
    expectNear(predicted.map(logisticMapping(predicted, label)), mapped, 1e-9);
    const { srcc, pcc, rmse, kendall } = judged(predicted, label);
    expectNear([srcc, pcc, kendall, rmse], Object.values(withMapping), 1e-9);
  }
});
