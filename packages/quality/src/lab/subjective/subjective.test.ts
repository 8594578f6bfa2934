import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readJson, scratchFolder, sharedFile } from '../../../../../test/support/files.ts';
import { expectNear } from '../../../../../test/support/measure.ts';
import { subjectiveScores } from './subjective.js';

const at = scratchFolder();
const saved = (name, text) => (writeFileSync(at(name), text), at(name));
const small = saved('small.csv', 'reference,video,<b>,B,C\nr.mp4,r.mp4,5,4,3\nr.mp4,d.mp4,3,,1\nr.mp4,e.mp4,,2,');

test('means leave out missing votes, and a differential score starts from the hidden reference', async () => {
  const { scores, videos, notes } = await subjectiveScores(small, { model: 'mos', report: at('a.html') });
  expect(scores).toEqual([4, 2, 2]);
  expect(videos.map(({ std }) => std)).toEqual([expect.closeTo(1 / Math.sqrt(3), 9), expect.closeTo(1, 9), null]);
  expect(notes).toEqual([expect.stringMatching(/observers: <b>, B, C/)]);
  expect(readFileSync(at('a.html'), 'utf8')).not.toContain('<b>');
  expect((await subjectiveScores(small, { model: 'DMOS', set: { ref_score: '5' } })).scores).toEqual([5, 3, 3]);
});

// Invented votes: the second observer is generous, and the last votes wildly on every third video.
const truth = Array.from({ length: 60 }, (_, video) => 20 + video);
const error = (who, video) => (who === 19 && video % 3 === 0 ? 4.5 * (-1) ** video : ((who + video) % 5) - 2);
const votesOn = (score, video) =>
  Array.from({ length: 20 }, (_, who) => score + error(who, video) + (who === 1 ? 0.6 : 0));
const panel = saved(
  'panel.json',
  JSON.stringify({
    ref_videos: [0, 1].map((content_id) => ({ content_id, path: 'r' })),
    dis_videos: truth.map((score, video) => ({ content_id: video % 2, path: 'd', os: votesOn(score, video) })),
  }),
);

test.each(['P910', 'MLE_CO_AP', 'MLE', 'MLE_CO'])(
  '%s finds the scores, the bias and the inconsistency that were planted',
  async (model) => {
    const { scores, observers } = await subjectiveScores(panel, { model });
    expectNear(scores, truth, 0.3);
    expectNear(observers[1].bias, 0.6, 0.05);
    expect(observers.toSorted((a, b) => b.inconsistency - a.inconsistency)[0].name).toBe('19');
  },
);

test.each(['BT500', 'P913', 'ZS_SR_MOS'])('%s rejects the wild observer', async (model) => {
  const { observers } = await subjectiveScores(panel, { model });
  expect(observers.filter(({ rejected }) => rejected)).toMatchObject([{ name: '19' }]);
});

test.each([
  [{ model: 'DMOS' }, /ref_score/],
  [{ model: 'BEST' }, /one of MOS/],
  [{ set: { ref_scor: 5 } }, /no variable called "ref_scor"/],
])('refuses %j', async (options, message) => {
  await expect(subjectiveScores(small, options)).rejects.toThrow(message);
});

test.for([
  'NFLX_dataset_public_raw',
  'NFLX_dataset_public_raw_last4outliers',
  'vqeg_frtv_p1_625_line_high_dataset',
  'test_dataset_os_as_dict_with_repetitions',
])("every model equals sureal's on %s", async (name, context) => {
  const path = (ending) => sharedFile(context, 'reference/vmaf/subjective', name + ending);
  for (const [model, expected] of Object.entries(readJson(path('.expected.json')))) {
    // sureal's own fault, with a content_id of 1.0.
    if (expected.error?.startsWith('TypeError')) continue;
    const scoring = subjectiveScores(path('.json'), { model });
    if (expected.error) {
      await expect(scoring).rejects.toMatchObject({ code: 'INVALID_OPTION' });
      continue;
    }
    const { scores, videos, observers, contents, rounds } = await scoring;
    const column = (list, key) => list.map((item) => item[key]);
    const ours = {
      ...{ quality_scores: scores, quality_scores_std: column(videos, 'std'), num_iter: rounds },
      ...{ observer_bias: column(observers, 'bias'), observer_inconsistency: column(observers, 'inconsistency') },
      ...{ observer_rejected: column(observers, 'rejected'), content_ambiguity: column(contents, 'ambiguity') },
    };
    for (const key of Object.keys(ours).filter((key) => key in expected)) expectNear(ours[key], expected[key], 1e-6);
    if (expected.observers) expect(column(observers, 'name')).toEqual(expected.observers);
  }
});
