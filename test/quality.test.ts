import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { formatQuality, quality, qualityBatch } from 'wave-mezzanine';
import { findEmbedded, findLibvmaf } from '../dist/media/index.js';
import { cli, ffmpegChildren } from './support/cli.ts';
import { ffmpeg } from './support/ffmpeg.ts';
import { scratchFolder, skipWithNotice } from './support/files.ts';
import { expectNear } from './support/measure.ts';
import { altered, mezzanine, playing, QUICK_AVC } from './support/planted.ts';

const at = scratchFolder();
const [original, encoded] = [at('original.mkv'), at('encoded.mkv')];

beforeAll(() => {
  ffmpeg`-f lavfi -i testsrc2=s=256x180:d=0.24 -pix_fmt yuv420p -c:v ffv1 ${original}`;
  ffmpeg`-i ${original} ${QUICK_AVC} -crf 36 ${encoded}`;
});

/** libvmaf's own log for two files of the scratch folder, with none of our code in between. */
function libvmafLog(context, reference, distorted, model = 'version=vmaf_v0.6.1') {
  const ffprobe = findEmbedded('ffprobe');
  const run = (...args) => execFileSync(ffprobe, ['-v', 'error', ...args], { cwd: at(), encoding: 'utf8' });
  if (!ffprobe || !/ model /.test(run('-h', 'filter=libvmaf')))
    skipWithNotice(context, 'no embedded ffprobe has libvmaf');
  const options = `model='${model}':feature=name=psnr|name=float_ssim|name=float_ms_ssim:log_fmt=json:log_path=log.json`;
  const graph = `movie=${distorted}:dec_threads=1[d];movie=${reference}:dec_threads=1[r];[d][r]libvmaf=${options}`;
  run('-f', 'lavfi', '-i', graph, '-show_entries', 'packet=pts');
  return JSON.parse(readFileSync(at('log.json'), 'utf8'));
}

function expectSameAs(report, { frames, pooled_metrics: pooled }) {
  for (const [ours, theirs] of Object.entries({
    vmaf: 'vmaf',
    psnr: 'psnr_y',
    ssim: 'float_ssim',
    msSsim: 'float_ms_ssim',
  })) {
    expectNear(
      report.frames.map((frame) => frame[ours]),
      frames.map(({ metrics }) => metrics[theirs]),
      1e-4,
    );
    const { mean, harmonic_mean, min } = pooled[theirs];
    expectNear([report.aggregate[ours], ...Object.values(report.pooled[ours])], [mean, mean, harmonic_mean, min], 1e-4);
  }
  for (const feature of ['adm2', 'motion2', 'vif_scale0']) {
    expect(report.frames[1].features[feature]).toBe(frames[1].metrics[`integer_${feature}`]);
  }
}

describe("the scores are libvmaf's own", () => {
  test.for([
    ['default', 'version=vmaf_v0.6.1'],
    ['phone', 'version=vmaf_v0.6.1\\:enable_transform=true'],
    ['4K', 'version=vmaf_4k_v0.6.1'],
  ])('with the %s model', async ([model, option], context) => {
    const log = libvmafLog(context, 'original.mkv', 'encoded.mkv', option);
    const report = await quality(original, encoded, { model });
    expectSameAs(report, log);
    expect(report).toMatchObject({ pairing: { by: 'order', unscored: [] }, notes: [] });
  });

  test('with a model file, whatever its name', async (context) => {
    const model = JSON.stringify({
      model_dict: {
        model_type: 'LIBSVMNUSVR',
        norm_type: 'linear_rescale',
        feature_names: ['VMAF_integer_feature_adm2_score'],
        slopes: [0.02, 1],
        intercepts: [0, 0],
        model: 'svm_type nu_svr\nkernel_type rbf\ngamma 1\nnr_class 2\ntotal_sv 1\nrho 0\nSV\n1 1:1.2 \n',
      },
    });
    for (const name of ['plain.json', "it's: [a], model.json"]) writeFileSync(at(name), model);
    const log = libvmafLog(context, 'original.mkv', 'encoded.mkv', 'path=plain.json');
    expectSameAs(await quality(original, encoded, { model: at("it's: [a], model.json") }), log);
  });

  test.for(['yuv420p', 'yuv422p10le'])('on raw %s', async (pixelFormat, context) => {
    for (const name of ['original', 'encoded']) {
      ffmpeg`-i ${at(`${name}.mkv`)} -pix_fmt ${pixelFormat} -c:v ffv1 ${at(`${name}.nut`)}`;
      ffmpeg`-i ${at(`${name}.nut`)} -f rawvideo ${at(`${name}.YUV`)}`;
    }
    const log = libvmafLog(context, 'original.nut', 'encoded.nut');
    expectSameAs(await quality(at('original.YUV'), at('encoded.YUV'), { pixelFormat, size: '256X180' }), log);
  });

  test("after scaling to the reference's size", async (context) => {
    ffmpeg`-i ${original} -s 128x90 -c:v ffv1 ${at('half.mkv')}`;
    ffmpeg`-i ${at('half.mkv')} -vf scale=256:180:flags=bicubic -c:v ffv1 ${at('restored.mkv')}`;
    const log = libvmafLog(context, 'original.mkv', 'restored.mkv');
    expectSameAs(await quality(original, at('half.mkv')), log);
  });
});

describe('pairing', () => {
  test('by frame number survives dropped, repeated and swapped frames', async () => {
    const source = await mezzanine(at('annotated.mp4'), { duration: 0.4 });
    const video = playing([
      [1, 2],
      [4, 6],
      [6, 7],
      [9, 9],
      [8, 8],
      [10, 12],
    ]);
    const report = await quality(source, altered(source, at('faulty.mp4'), { video, args: ['-qp', 0, '-an'] }));
    expect(report.pairing).toEqual({ by: 'frame-number', referenceFrames: 12, distortedFrames: 12, unscored: [3] });
    expect(report.frames.map(({ distortedIndex }) => distortedIndex)).toEqual([0, 1, 2, 3, 4, 6, 8, 7, 9, 10, 11]);
    expect(report.pooled.psnr.min).toBe(60);
    expect(report.notes).toHaveLength(2);
  });

  test('in order reports a difference in length', async () => {
    ffmpeg`-i ${original} -frames:v 4 -c copy ${at('short.mkv')}`;
    const report = await quality(original, at('short.mkv'));
    expect(report.pairing).toEqual({ by: 'order', referenceFrames: 6, distortedFrames: 4, unscored: [5, 6] });
    expect(report.notes[0]).toMatch(/lengths differ/);
  });
});

test.each([
  ['161x91', { msSsim: null }],
  ['16x16', { vmaf: null, msSsim: null }],
])('pictures of %s get the metrics that fit them', async (size, absent) => {
  ffmpeg`-i ${original} -s ${size} -c:v ffv1 ${at(`${size}.mkv`)}`;
  const report = await quality(at(`${size}.mkv`), at(`${size}.mkv`));
  expect(report.aggregate).toMatchObject({ psnr: 60, ssim: 1, ...absent });
  expect(report.notes[0]).toMatch(/pixels a side/);
});

test('with no libvmaf, it says so and gives PSNR and SSIM', async (context) => {
  const host = await findLibvmaf();
  if (host && host.program !== findEmbedded('ffprobe')) skipWithNotice(context, 'this FFmpeg has libvmaf');
  const { aggregate } = await quality(original, encoded);
  // An install that has lost its optional packages.
  writeFileSync(
    at('hide.cjs'),
    `const M = require('node:module'), load = M._load;
     M._load = (name, ...rest) => load(name.startsWith('@ffprobe-installer') ? 'absent' : name, ...rest);`,
  );
  const env = { NODE_OPTIONS: `--require "${at('hide.cjs')}"`, FFPROBE_PATH: '' };
  const result = JSON.parse((await cli(['quality', original, encoded, '--json'], { env })).stdout);
  if (result.error?.code === 'FFMPEG_NOT_FOUND') skipWithNotice(context, 'there is no other ffprobe');
  expect(result).toMatchObject({
    model: null,
    aggregate: { vmaf: null, msSsim: null },
    notes: [expect.stringMatching(/libvmaf/)],
  });
  expectNear(result.aggregate.psnr, aggregate.psnr, 0.01);
  expectNear(result.aggregate.ssim, aggregate.ssim, 0.05);
});

describe('a batch', () => {
  test('takes both forms of line as editors save them, and goes on past a bad pair', async () => {
    ffmpeg`-i ${original} -f rawvideo ${at('raw one.yuv')}`;
    const lines = [
      '# pairs',
      'original.mkv\tencoded.mkv',
      '',
      'original.mkv gone.mp4',
      'yuv420p 256 180 "raw one.yuv" encoded.mkv',
    ];
    writeFileSync(at('pairs.txt'), `\ufeff${lines.join('\r\n')}`, 'utf16le');
    const results = await qualityBatch(at('pairs.txt'), { report: at('batch.html') });
    expect(results[1].error.code).toBe('INPUT_UNREADABLE');
    expect(results[2].aggregate).toEqual(results[0].aggregate);
    expect(readFileSync(at('batch.html'), 'utf8').match(/<img /g)).toHaveLength(6);
    expect(formatQuality(results, 'csv').split('\n')).toHaveLength(13);
    expect(formatQuality(results, 'xml').match(/<frame /g)).toHaveLength(12);
  });

  test.each(['a b\nc d e', 'a b\nrgb24 2 2 c d'])('names the line that is wrong in %j', async (text) => {
    writeFileSync(at('bad.txt'), text);
    await expect(qualityBatch(at('bad.txt'))).rejects.toMatchObject({
      code: 'INVALID_OPTION',
      message: expect.stringMatching(/^Line 2/),
    });
  });
});

describe('the command', () => {
  test('takes any name, and prints CSV and XML', async () => {
    const name = "-it's [a,b]; 100%d:é&<.MKV";
    writeFileSync(at(name), readFileSync(encoded));
    const run = async (flag) => (await cli(['quality', flag, '--', original, name], { cwd: at() })).stdout;
    const [head, first] = (await run('--csv')).split('\n');
    expect(head).toMatch(/^reference,distorted,frame,.*,vmaf,psnr,ssim,msSsim,/);
    expect(first).toContain(`"./${name}",1,`);
    expect(await run('--xml')).toContain('distorted="-it&#39;s [a,b]; 100%d:é&#38;&#60;.MKV"');
  });

  test('wants two files or a batch', async () => {
    expect((await cli(['quality', original])).status).toBe(2);
  });
});

describe('failure', () => {
  test.each([
    ['raw YUV with no format', 'odd.yuv', {}, 'SOURCE_UNSUPPORTED'],
    ['raw YUV of another size', 'odd.yuv', { pixelFormat: 'yuv420p', size: '16x16' }, 'SOURCE_DAMAGED'],
    ['a size with no pixel format', 'odd.yuv', { size: '16x16' }, 'INVALID_OPTION'],
    ['an unknown model', 'encoded.mkv', { model: 'tablet' }, 'INVALID_OPTION'],
    ['a truncated file', 'cut.mkv', {}, 'SOURCE_DAMAGED'],
    ['a report over an input', 'encoded.mkv', { report: encoded }, 'OUTPUT_IS_INPUT'],
  ])('%s is refused', async (_, name, options, code) => {
    writeFileSync(at('odd.yuv'), Buffer.alloc(1000));
    writeFileSync(at('cut.mkv'), readFileSync(original).subarray(0, 12_000));
    await expect(quality(original, at(name), options)).rejects.toMatchObject({ code });
  });

  test('a stopped job leaves no process, and the old report', async () => {
    const stopping = new AbortController();
    writeFileSync(at('old.html'), 'old');
    const options = { report: at('old.html'), signal: stopping.signal, onProgress: () => stopping.abort() };
    await expect(quality(original, encoded, options)).rejects.toMatchObject({ code: 'ABORTED' });
    expect(readFileSync(at('old.html'), 'utf8')).toBe('old');
    await expect.poll(() => ffmpegChildren()).toEqual([]);
  });
});
