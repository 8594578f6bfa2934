import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { formatQuality, quality, qualityBatch } from 'wave-mezzanine';
import { findEmbedded, findLibvmaf } from '../dist/media/index.js';
import { cli } from './support/cli.ts';
import { ffmpeg } from './support/ffmpeg.ts';
import { readJson, scratchFolder, sharedFile, skipWithNotice } from './support/files.ts';
import { expectNear } from './support/measure.ts';
import { altered, mezzanine } from './support/planted.ts';

const at = scratchFolder();
const PSNR = { metrics: ['psnr'] };
const column = (report, key) => report.frames.map((frame) => frame[key]);
const needLibvmaf = async (context) => (await findLibvmaf()) ?? skipWithNotice(context, 'nothing here has libvmaf');

describe('where rates differ', () => {
  const fast = at('fast.mkv');
  beforeAll(() => ffmpeg`-f lavfi -i testsrc2=s=96x64:r=60:d=0.4 -pix_fmt yuv420p -c:v ffv1 ${fast}`);
  function copy(name, filters, rate) {
    ffmpeg`-i ${fast} -vf ${filters} -r ${rate} -c:v ffv1 ${at(name)}`;
    return at(name);
  }

  test('a lossless copy at half the rate is perfect, either way round', async () => {
    const half = copy('half.mkv', 'framestep=2', 30);
    const [down, up] = [await quality(fast, half, PSNR), await quality(half, fast, PSNR)];
    const even = Array.from({ length: 12 }, (_, index) => 2 * index);
    expect([column(down, 'referenceIndex'), column(up, 'distortedIndex')]).toEqual([even, even]);
    for (const report of [down, up]) {
      expect(report).toMatchObject({ pairing: { by: 'time' }, pooled: { psnr: { min: 60 } } });
      expect(report.notes[0]).toMatch(/rates differ.*paired by time/);
    }
    expect((await quality(fast, half, { ...PSNR, pairBy: 'order' })).pooled.psnr.min).toBeLessThan(30);
  });

  test.each([
    ['-vf', 'fps=15'],
    ['-vf', 'fps=25'],
    ['-r', '30'],
    ['-r', '15'],
  ])('so is one made with %s %s, whichever pictures that keeps', async (...conversion) => {
    ffmpeg`-i ${fast} ${conversion} -c:v ffv1 ${at('converted.mkv')}`;
    const { frames, pooled, pairing } = await quality(fast, at('converted.mkv'), PSNR);
    expect([pairing.by, pooled.psnr.min]).toEqual(['time', 60]);
    expect(frames.length).toBeGreaterThanOrEqual(6);
  });

  test('a frozen picture still scores badly', async () => {
    const report = await quality(fast, copy('frozen.mkv', "framestep=2,select='not(eq(n,5))',fps=30", 30), PSNR);
    expect(column(report, 'psnr').flatMap((psnr, index) => (psnr < 60 ? [index] : []))).toEqual([5]);
  });

  test('pictures that were only restamped pair in order, even if some are cut off', async () => {
    const report = await quality(fast, copy('slow.mkv', 'trim=end_frame=20,setpts=N/25/TB', 25), PSNR);
    expect(report).toMatchObject({ pairing: { by: 'order' }, pooled: { psnr: { min: 60 } } });
    expect(report.notes[0]).toMatch(/rates differ.*same pictures/);
  });

  test("a ladder's rungs pair by time, and a converted mezzanine by its numbers", async () => {
    const top = await mezzanine(at('60.mp4'), { frameRate: 60, duration: 0.2 });
    const rung = await quality(top, await mezzanine(at('15.mp4'), { frameRate: 15, duration: 0.2, label: 'B1' }), PSNR);
    expect([rung.pairing.by, column(rung, 'frame')]).toEqual(['time', [1, 5, 9]]);
    const halved = await quality(
      top,
      altered(top, at('30.mp4'), { video: 'framestep=2', args: ['-qp', 0, '-an'] }),
      PSNR,
    );
    expect([halved.pairing.by, halved.pooled.psnr.min]).toEqual(['frame-number', 60]);
    for (const { notes } of [rung, halved]) expect(notes[0]).toMatch(/rates differ/);
  });
});

describe('deep samples', () => {
  const samples = (depth, more) =>
    Uint16Array.from({ length: 64 * 64 * 1.5 }, (_, n) => ((37 * n) % 2 ** (depth - 1)) + more);
  const save = (name, data) => (writeFileSync(at(name), data), at(name));

  test.for([12, 16])('the PSNR of %i bits counts the last of them', async (depth, context) => {
    const host = await needLibvmaf(context);
    const options = { pixelFormat: `yuv420p${depth}le`, size: '64x64', metrics: ['psnr', 'vmaf'] };
    const { aggregate, notes } = await quality(
      save('a.yuv', samples(depth, 0)),
      save('b.yuv', samples(depth, 1)),
      options,
    );
    expectNear(aggregate.psnr, 20 * Math.log10(2 ** depth - 1), 1e-5);
    expect(aggregate.vmaf).toBeGreaterThan(95);
    if (host.program === findEmbedded('ffprobe'))
      expect(notes).toEqual([expect.stringContaining(`from ${depth} bits to 10`)]);
  });

  test('so does that of a container, and a deeper encode is said to be reduced', async () => {
    for (const more of [0, 1]) {
      ffmpeg`-f rawvideo -pix_fmt yuv420p16le -s 64x64 -i ${save('a.yuv', samples(16, more))} -c:v ffv1 ${at(`${more}.mkv`)}`;
    }
    expectNear((await quality(at('0.mkv'), at('1.mkv'), PSNR)).aggregate.psnr, 20 * Math.log10(65535), 0.01);
    ffmpeg`-i ${at('0.mkv')} -pix_fmt yuv420p -c:v ffv1 ${at('8.mkv')}`;
    expect((await quality(at('8.mkv'), at('1.mkv'), PSNR)).notes.join()).toMatch(/from 16 bits to 8/);
  });
});

describe('options', () => {
  const [original, sharpened] = [at('original.yuv'), at('sharpened.yuv')];
  const raw = { pixelFormat: 'yuv420p', size: '96x64', metrics: ['vmaf'] };
  const score = (options) => quality(original, sharpened, { ...raw, ...options });
  beforeAll(() => {
    ffmpeg`-f lavfi -i testsrc2=s=96x64:d=0.2 -pix_fmt yuv420p ${original}`;
    ffmpeg`-f lavfi -i testsrc2=s=96x64:d=0.2 -vf unsharp=5:5:1 -pix_fmt yuv420p ${sharpened}`;
  });
  const modelOf = (rho, changes) => ({
    model_dict: {
      ...{ model_type: 'BOOTSTRAP_LIBSVMNUSVR', norm_type: 'none', feature_names: ['VMAF_integer_feature_adm2_score'] },
      model: `svm_type nu_svr\nkernel_type linear\nnr_class 2\ntotal_sv 1\nrho ${rho}\nSV\n50 1:1 \n`,
      ...changes,
    },
  });
  const saved = (name, model) => (
    writeFileSync(at(name), typeof model === 'string' ? model : JSON.stringify(model)),
    at(name)
  );

  test('NEG gives nothing for sharpening, and only the metrics asked for are computed', async (context) => {
    await needLibvmaf(context);
    const [usual, neg] = [await score(), await score({ model: 'neg' })];
    expect(neg.aggregate.vmaf).toBeLessThan(usual.aggregate.vmaf - 5);
    expect(usual.aggregate).toMatchObject({ psnr: null, ssim: null, msSsim: null });
    expect(usual.frames[0].features).not.toHaveProperty('psnr_cb');
    expect(await score({ metrics: ['ms-ssim'] })).toMatchObject({
      model: null,
      notes: [expect.stringMatching(/MS-SSIM/)],
    });
  });

  test('a scoring size scales both videos', async () => {
    for (const path of [original, sharpened]) {
      ffmpeg`-s 96x64 -i ${path} -vf scale=128:96:flags=bicubic ${`${path}.large.yuv`}`;
    }
    const scaled = await quality(`${original}.large.yuv`, `${sharpened}.large.yuv`, {
      ...raw,
      ...PSNR,
      size: '128x96',
    });
    expect(await score({ ...PSNR, scoringSize: '128x96' })).toMatchObject({
      width: 128,
      height: 96,
      aggregate: scaled.aggregate,
    });
  });

  test('the command pools by a percentile', async () => {
    const flags = [
      '--pixel-format',
      'yuv420p',
      '--size',
      '96x64',
      '--metrics',
      'PSNR,ssim',
      '--pool',
      'perc10',
      '--json',
    ];
    const report = JSON.parse((await cli(['quality', original, sharpened, ...flags])).stdout);
    const [worst, next] = column(report, 'psnr').sort((a, b) => a - b);
    expectNear(report.aggregate.psnr, worst + 0.4 * (next - worst), 1e-6);
    expect(formatQuality([report], 'text')).toContain('perc10');
  });

  test("a bootstrap set gives its first model's score, and the others' spread", async (context) => {
    await needLibvmaf(context);
    const report = await score({ model: saved('set.json', { 0: modelOf(0), 1: modelOf(-1), 2: modelOf(-5) }) });
    const { vmaf } = report.aggregate;
    expectNear(Object.values(report.interval), [vmaf + 3, 2, vmaf + 1.1, vmaf + 4.9], 1e-3);
    expect(formatQuality([report], 'csv')).toContain(',vmafLow,vmafHigh\n');
    expect(formatQuality([report], 'xml')).toContain('<interval bagging=');
  });

  test.for([
    ['a pickle', "(dp0\nS'model_dict'\n", 'INVALID_OPTION', /pickle/],
    ['a cut file', '{"model_dict": {', 'INVALID_OPTION', /not JSON/],
    ['a forest', modelOf(0, { model_type: 'RANDOMFOREST' }), 'INVALID_OPTION', /RANDOMFOREST/],
    [
      'an unknown feature',
      modelOf(0, { feature_names: ['New_feature_x_score'] }),
      'FFMPEG_LACKS_FEATURE',
      /New_feature_x/,
    ],
    ['an unknown option', modelOf(0, { feature_opts_dicts: [{ adm_new: 2 }] }), 'FFMPEG_LACKS_FEATURE', /adm_new/],
  ])('%s is refused as a model, with the reason', async ([, model, code, message], context) => {
    await needLibvmaf(context);
    await expect(score({ model: saved('bad.model', model) })).rejects.toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });

  test('a libvmaf whose threads crash is run again without them', async (context) => {
    const { tool, program } = await needLibvmaf(context);
    const script = `#!/bin/sh\ncase "$*" in *n_threads=[1-9]*) ulimit -c 0; touch "$0.ran"; kill -ABRT $$;; esac\nexec "${program}" "$@"`;
    writeFileSync(at('crashing'), script, { mode: 0o755 });
    const flags = ['--pixel-format', 'yuv420p', '--size', '96x64', '--metrics', 'vmaf', '--json'];
    const { stdout } = await cli(['quality', original, sharpened, ...flags], {
      env: { [`${tool.toUpperCase()}_PATH`]: at('crashing') },
    });
    expect([JSON.parse(stdout).aggregate, existsSync(at('crashing.ran'))]).toEqual([(await score()).aggregate, true]);
  });

  test('pairs in parallel keep their order and their scores', async () => {
    const list = saved('pairs.txt', 'original.yuv sharpened.yuv\noriginal.yuv original.yuv\n'.repeat(6));
    let last;
    const results = await qualityBatch(list, {
      ...raw,
      ...PSNR,
      jobs: 12,
      onProgress: (progress) => (last = progress),
    });
    const alone = (await score(PSNR)).aggregate.psnr;
    expect(results.map(({ aggregate }) => aggregate.psnr)).toEqual(Array(6).fill([alone, 60]).flat());
    expect(last).toEqual({ frames: 60, totalFrames: 60 });
  });
});

test("the scores are those that Netflix's tests assert", async (context) => {
  await needLibvmaf(context);
  const shared = (name) => sharedFile(context, 'reference/vmaf', name);
  for (const { shiftSamplesLeft: shift, model, pixelFormat, size, ...known } of readJson(shared('scores.json'))) {
    const [reference, distorted] = ['reference', 'distorted'].map((role) => {
      if (!shift) return shared(known[role]);
      const samples = new Uint16Array(new Uint8Array(readFileSync(shared(known[role]))).buffer);
      writeFileSync(
        at(`${role}.yuv`),
        samples.map((sample) => sample << shift),
      );
      return at(`${role}.yuv`);
    });
    const { psnr, ssim, msSsim } = known.assertedUpstream ?? {};
    const options = {
      pixelFormat,
      size,
      model: model.endsWith('.json') ? shared(model) : model,
      metrics: psnr ? undefined : ['vmaf'],
    };
    const { aggregate, interval = {} } = await quality(reference, distorted, options);
    expectNear([aggregate.vmaf, ...Object.values(interval)], Object.values(known.libvmaf320), 0.003);
    if (psnr) expectNear([aggregate.psnr, aggregate.ssim, aggregate.msSsim], [psnr, ssim, msSsim], 1e-4);
  }
});
