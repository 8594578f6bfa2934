// The labels here are invented: they fall as the blur grows, and no viewer gave them.
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { quality } from 'wave-mezzanine';
import { bdRate, clearFeatureCache, crossValidate, explainScore, testMetric, trainModel } from 'wave-mezzanine/lab';
import { findLibvmaf } from '../dist/media/index.js';
import moments from '../examples/lab-moments.mjs';
import { BIN, cli, LIST_MODULES } from './support/cli.ts';
import { runNode } from './support/consumer.ts';
import { ffmpeg } from './support/ffmpeg.ts';
import { readJson, ROOT, scratchFolder, sharedFile, skipWithNotice } from './support/files.ts';
import { expectNear } from './support/measure.ts';

const at = scratchFolder();
const cache = at('cache');
const raw = { pixelFormat: 'yuv420p', size: '96x64' };
const saved = (name, text) => (
  writeFileSync(at(name), typeof text === 'string' ? text : JSON.stringify(text)),
  at(name)
);
const column = (result, key) => result.videos.map((video) => video[key]);

const CONTENTS = ['testsrc2', 'testsrc', 'mandelbrot'];
const BLURS = [0, 0.6, 1.2, 2.5];
const videos = CONTENTS.flatMap((name, content_id) =>
  BLURS.map((blur, step) => ({ content_id, path: `${name}-${blur}.yuv`, dmos: 95 - 22 * step - content_id })),
);
const references = CONTENTS.map((name, content_id) => ({ content_id, path: `${name}-0.yuv` }));
const datasetOf = (dis_videos, top) => ({
  yuv_fmt: 'yuv420p',
  width: 96,
  height: 64,
  ref_videos: references,
  dis_videos,
  ...top,
});
const dataset = saved('blur.json', datasetOf(videos));
const recipeOf = (features, type, parameters, more = '') =>
  saved(
    'recipe.py',
    `feature_dict = ${features}\nmodel_type = '${type}'\nmodel_param_dict = {'norm_type': 'clip_0to1', ${parameters}}\n${more}`,
  );
const USUAL = "{'VMAF_feature': ['vif_scale0', 'vif_scale2', 'adm2', 'motion2']}";

beforeAll(() => {
  for (const name of CONTENTS) {
    const outputs = BLURS.flatMap((blur) => [
      '-vf',
      `format=yuv420p,gblur=sigma=${blur}`,
      '-frames:v',
      3,
      at(`${name}-${blur}.yuv`),
    ]);
    ffmpeg`-f lavfi -i ${`${name}=s=96x64:r=5`} ${outputs}`;
  }
});
beforeEach(async (context) => void ((await findLibvmaf()) ?? skipWithNotice(context, 'nothing here has libvmaf')));

describe('test', () => {
  test('predicts what quality scores, from Python, CSV and raw votes alike', async () => {
    const result = await testMetric(dataset, { cache, report: at('test.html') });
    const { aggregate } = await quality(at('testsrc-0.yuv'), at('testsrc-1.2.yuv'), raw);
    expectNear(result.videos[6].predicted, aggregate.vmaf, 1e-6);
    expect(result.srcc).toBeGreaterThan(0.8);
    expect(readFileSync(at('test.html'), 'utf8').match(/<circle /g)).toHaveLength(12);

    const rows = videos.map(({ content_id, path, dmos }) =>
      [references[content_id].path, path, dmos - 1, dmos + 1].join(';'),
    );
    const csv = saved('votes.csv', ['reference;distorted;vote 1;vote 2', ...rows].join('\r\n'));
    const flags = ['--set', 'yuv_fmt=yuv420p', '--set', 'width=96', '--set', 'height=64', '--subj-model', 'MOS'];
    const { stdout } = await cli(['lab', 'test', csv, ...flags, '--cache', cache, '--json']);
    const { srcc, pcc, rmse, kendall } = result;
    expect(JSON.parse(stdout)).toMatchObject({ srcc, pcc, rmse, kendall, measured: 0, subjectiveModel: 'MOS' });

    const listed = JSON.stringify(videos).replaceAll('"path":', '"path": folder + ');
    const python = saved(
      'a.py',
      `folder = '[videos]/'\nref_videos = ${JSON.stringify(references)}\ndis_videos = ${listed}`,
    );
    const set = { yuv_fmt: 'yuv420p', width: 96, height: 64 };
    await expect(testMetric(python, { set, cache })).rejects.toThrow(/\[videos\].* 11 other files/);
    expect(await testMetric(python, { set: { ...set, folder: '' }, cache })).toMatchObject({ rmse });
  });

  test('checks every file before it scores any', async () => {
    const onProgress = () => expect.unreachable();
    const faulty = saved('faulty.json', datasetOf([...videos, { ...videos[0], path: saved('cut.yuv', 'x') }]));
    await expect(testMetric(faulty, { cache: false, jobs: 1, onProgress })).rejects.toMatchObject({
      code: 'SOURCE_DAMAGED',
    });
  });

  test('crops, pads, cuts and retimes as FFmpeg does', async () => {
    const edits = [
      [
        { crop_cmd: 'iw/2:32:8:4', pad_cmd: 'iw+16:ih+8:8:4', resampling_type: 'lanczos' },
        'crop=48:32:8:4,pad=64:40:8:4,scale=96:64:flags=lanczos',
      ],
      [{ dis_start_frame: 1, dis_end_frame: 2 }, 'trim=start_frame=1,setpts=N/25/TB'],
      [{ fps_cmd: '50' }, 'fps=50'],
      [{ fps_cmd: '15' }, 'fps=15'],
    ];
    const pairs = edits.flatMap(([settings, filters], index) => {
      ffmpeg`-s 96x64 -i ${at(videos[1].path)} -vf ${filters} ${at(`edited-${index}.yuv`)}`;
      return [
        { ...videos[1], ...settings },
        { ...videos[0], path: `edited-${index}.yuv` },
      ];
    });
    const predicted = column(
      await testMetric(saved('edits.json', datasetOf(pairs)), { metric: 'psnr', cache }),
      'predicted',
    );
    expect(predicted.filter((_, index) => index % 2 === 0)).toEqual(predicted.filter((_, index) => index % 2 === 1));
    expect(new Set(predicted).size).toBe(edits.length);
  });
});

test('the cache goes by content and settings, mends itself, and can be cleared', async () => {
  const options = { metric: 'psnr', cache: at('own') };
  const run = (top, path = 'copy.yuv') =>
    testMetric(saved('few.json', datasetOf([videos[1], { ...videos[2], path }], top)), options);
  copyFileSync(at(videos[2].path), at('copy.yuv'));
  const first = await run();
  expect([first.measured, (await run({}, videos[2].path)).measured]).toEqual([2, 0]);

  const entry = join(options.cache, readdirSync(options.cache)[0]);
  writeFileSync(entry, readFileSync(entry, 'utf8').replace(/:\[\d/, ':[9'));
  expect(await run()).toMatchObject({ measured: 1, videos: first.videos });
  copyFileSync(at(videos[3].path), at('copy.yuv'));
  expect([(await run()).measured, (await run({ start_frame: 0, end_frame: 0 })).measured]).toEqual([1, 2]);

  writeFileSync(join(options.cache, 'mine.txt'), '');
  expect(await clearFeatureCache(options.cache)).toMatchObject({ removed: 5 });
  expect(readdirSync(options.cache)).toEqual(['mine.txt']);
});

describe('train', () => {
  test.each([
    ['LIBSVMNUSVR', USUAL, "'gamma': 0.04, 'C': 4, 'score_clip': [0, 100], 'score_transform': {'p1': 2}"],
    [
      'LIBSVMNUSVR',
      USUAL,
      "'kernel': 'poly', 'norm_type': 'none', 'score_transform': {'p0': 7, 'p1': 1, 'enabled': True}",
    ],
    [
      'RESIDUEBOOTSTRAP_LIBSVMNUSVR',
      "{'VMAF_integer_feature': 'all', 'SSIM_feature': 'all', 'PSNR_feature': ['psnr']}",
      "'num_models': 4",
    ],
    [
      'BOOTSTRAP_LIBSVMNUSVR',
      USUAL,
      "'num_models': 4",
      "feature_optional_dict = {'VMAF_feature': {'adm_enhn_gain_limit': 1.0, 'adm_norm_view_dist': 6}}",
    ],
  ])('a %s of %s with %s scores the same in libvmaf as here', async (type, features, parameters, more) => {
    const [recipe, model] = [recipeOf(features, type, parameters, more), at('model.json')];
    const trained = await trainModel(dataset, recipe, recipe, model, { cache });
    expect(trained.srcc).toBeGreaterThan(0.5);
    const ours = await testMetric(dataset, { model, cache });
    expect(ours.measured).toBe(0);
    const theirs = await quality(at(videos[0].path), at(videos[2].path), { ...raw, model, metrics: ['vmaf'] });
    expectNear(ours.videos[2].predicted, theirs.aggregate.vmaf, 0.002);
    expect([trained.models, 'interval' in theirs]).toEqual(type === 'LIBSVMNUSVR' ? [1, false] : [4, true]);
  });

  test.each([
    ["{'VMAF_feature': ['adm2', 'ansnr', 'vif']}", 'LIBSVMNUSVR', /"ansnr" of VMAF_feature, "vif"/],
    [USUAL, 'RANDOMFOREST', /no regressor called "RANDOMFOREST"/],
  ])('refuses %s with %s by name, and writes nothing', async (features, type, message) => {
    const recipe = recipeOf(features, type, '');
    await expect(trainModel(dataset, recipe, recipe, at('none.json'), { cache })).rejects.toThrow(message);
    expect(existsSync(at('none.json'))).toBe(false);
  });

  test("takes the examples' extractor and regressor", async () => {
    const recipe = recipeOf("{'Moment_feature': ['dis1st', 'disvar']}", 'NEIGHBOURS', "'k': 1");
    const plugins = ['moments', 'neighbours'].flatMap((name) => [
      '--plugin',
      join(ROOT, 'examples', `lab-${name}.mjs`),
    ]);
    const run = async (...args) =>
      JSON.parse((await cli(['lab', ...args, ...plugins, '--cache', cache, '--json'])).stdout);
    const trained = await run('train', dataset, recipe, recipe, at('own.json'));
    expectNear(column(trained, 'predicted'), column(trained, 'label'), 1e-9);
    const bytes = readFileSync(at(videos[0].path));
    const luma = [0, 1, 2].flatMap((frame) => [...bytes.subarray(9216 * frame, 9216 * frame + 6144)]);
    expectNear(
      trained.videos[0].features.Moment_feature_dis1st_score,
      luma.reduce((a, b) => a + b) / luma.length / 255,
      1e-9,
    );
    expect(await run('test', dataset, '--model', at('own.json'))).toMatchObject({
      measured: 0,
      srcc: expect.any(Number),
    });
    await expect(testMetric(dataset, { model: at('own.json'), cache })).rejects.toThrow(/no feature Moment_feature/);

    const broken = { ...moments, version: 2, start: () => () => ({}) };
    const failing = trainModel(dataset, recipe, saved('svr.py', "model_type = 'LIBSVMNUSVR'"), at('own.json'), {
      plugins: [broken],
      cache,
    });
    await expect(failing).rejects.toMatchObject({ code: 'PLUGIN_FAILED' });
  });

  test("equals Netflix's testing and training on its clips", async (context) => {
    const shared = (name) => sharedFile(context, 'reference/vmaf', name);
    const [clips, known] = [shared('clips_dataset.json'), readJson(shared('clips_dataset.expected.json'))];
    const six = "{'VMAF_integer_feature': ['vif_scale0', 'vif_scale1', 'vif_scale2', 'vif_scale3', 'adm2', 'motion2']}";
    const recipe = recipeOf(six, 'LIBSVMNUSVR', "'score_clip': [0, 100], 'gamma': 0.04, 'C': 4, 'nu': 0.9");
    for (const [result, { predicted, stats }, tolerance] of [
      [await testMetric(clips, { cache }), known.VMAF, 0.01],
      [await testMetric(clips, { cache, metric: 'psnr' }), known.PSNR, 0.01],
      [await trainModel(clips, recipe, recipe, at('v8.json'), { cache }), known.trainedWith_vmaf_v8, 0.2],
    ]) {
      expectNear(
        [column(result, 'predicted'), result.rmse, 100 * result.pcc],
        [predicted, stats.RMSE, 100 * stats.PCC],
        tolerance,
      );
    }
  });
});

test('a fold is predicted as a second dataset would be, and a search finds the better value', async () => {
  const recipe = recipeOf("{'VMAF_feature': ['adm2', 'vif_scale2']}", 'LIBSVMNUSVR', "'C': 4");
  const [seen, unseen] = [
    saved('seen.json', datasetOf(videos.slice(0, 8))),
    saved('unseen.json', datasetOf(videos.slice(8))),
  ];
  const across = await crossValidate(seen, recipe, recipe, { test: unseen, cache });
  const folded = await crossValidate(dataset, recipe, recipe, { cache });
  expect(folded.folds).toEqual([0, 1, 2].map((id) => ({ contentIds: [id] })));
  expect(column(folded, 'predicted').slice(8)).toEqual(column(across, 'predicted'));
  const flags = ['--folds', '0/1/2', '--search', 'gamma=1000,0.1', '--cache', cache, '--json'];
  const { stdout, stderr } = await cli(['lab', 'cross-validate', dataset, recipe, recipe, ...flags]);
  expect(JSON.parse(stdout).chosen, stderr).toEqual({ gamma: 0.1 });
});

test('bd-rate measures two sets of encodes, and counts only their pictures', async () => {
  ffmpeg`-f lavfi -i testsrc2=s=96x64:d=0.4 -pix_fmt yuv420p -c:v ffv1 ${at('source.mkv')}`;
  const encode = (folder, ...args) => {
    mkdirSync(at(folder));
    const outputs = [18, 24, 30, 36].flatMap((qp) => ['-c:v', 'libx264', '-qp', qp, ...args, at(folder, `${qp}.mp4`)]);
    ffmpeg`-i ${at('source.mkv')} -f lavfi -i anoisesrc=d=0.4 ${outputs}`;
    return at(folder);
  };
  const options = { reference: at('source.mkv'), metric: 'psnr', cache, report: at('curves.html') };
  const result = await bdRate(encode('intra', '-g', 1), encode('inter'), options);
  expect(result.bdRate).toBeLessThan(-0.2);
  ffmpeg`-i ${result.test[0].file} -an -c copy ${at('best.h264')}`;
  expectNear(result.test[0].rate / ((8 * statSync(at('best.h264')).size) / 400), 1, 0.03);
  expect(readFileSync(at('curves.html'), 'utf8').match(/<circle /g)).toHaveLength(8);

  const csv = (side) =>
    saved(`${side}.csv`, ['rate,quality', ...result[side].map(({ rate, quality }) => `${rate},${quality}`)].join('\n'));
  expect(JSON.parse((await cli(['lab', 'bd-rate', csv('anchor'), csv('test'), '--json'])).stdout).bdRate).toBe(
    result.bdRate,
  );
});

test.each(['default', 'phone', '4k', 'neg'])("explain reads libvmaf's own %s model", async (model) => {
  const pair = [at(videos[0].path), at(videos[2].path)];
  const { score, weights } = await explainScore(...pair, { ...raw, model, frame: 2, cache });
  expectNear(score, (await quality(...pair, { ...raw, model, metrics: ['vmaf'] })).frames[1].vmaf, 0.002);
  expect(Object.entries(weights).sort((a, b) => b[1] - a[1])[0][0]).toBe('VMAF_integer_feature_adm2_score');
});

test('only the lab loads the lab', async () => {
  const LAB = /\/quality\/lab\/|lezer|libsvm/;
  const loadedBy = async (...args) => (await runNode([...LIST_MODULES, ...args], { cwd: ROOT })).stderr;
  const importing = (name) => loadedBy('--input-type=module', '-e', `import '${name}'`);
  expect(await importing('wave-mezzanine')).not.toMatch(LAB);
  const pair = [at(videos[0].path), at(videos[1].path), '--pixel-format', 'yuv420p', '--size', '96x64'];
  expect(await loadedBy(BIN, 'quality', ...pair)).not.toMatch(LAB);
  expect(await importing('wave-mezzanine/lab')).toContain('/quality/lab/training/');
});
