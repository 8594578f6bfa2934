import { readdirSync, readFileSync, writeFileSync, mkdirSync } from 'node:fs';
import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { quality, qualityBatch } from 'wave-mezzanine';
import { findLibvmaf, locateTool } from '../dist/media/index.js';
import { ffmpegChildren } from './support/cli.ts';
import { ffmpeg } from './support/ffmpeg.ts';
import { scratchFolder, skipWithNotice } from './support/files.ts';
import { altered, mezzanine, playing, QUICK_AVC, STEADY } from './support/planted.ts';

const at = scratchFolder();
const PSNR = { metrics: ['psnr'] };
const column = (report, key) => report.frames.map((frame) => frame[key]);

function batch(pairs, options) {
  writeFileSync(at('pairs.txt'), pairs.map((names) => names.join(' ')).join('\n'));
  return qualityBatch(at('pairs.txt'), options);
}

/** Puts a script in FFmpeg's place. Gives a function that counts the times that it has opened a video. */
function watchFfmpeg(more = '') {
  writeFileSync(at('starts'), '');
  const count = `case "$*" in *file:*) echo >> "${at('starts')}";; esac`;
  writeFileSync(at('watched'), `#!/bin/sh\n${count}\n${more}\nexec "${locateTool('ffmpeg').path}" "$@"`, {
    mode: 0o755,
  });
  vi.stubEnv('FFMPEG_PATH', at('watched'));
  return () => readFileSync(at('starts'), 'utf8').length;
}

afterEach(() => vi.unstubAllEnvs());

beforeAll(() => {
  ffmpeg`-f lavfi -i testsrc2=s=96x64:r=30:d=0.4 -pix_fmt yuv420p ${QUICK_AVC} -crf 10 ${at('good.mp4')}`;
  ffmpeg`-i ${at('good.mp4')} ${QUICK_AVC} -crf 36 ${at('poor.mp4')}`;
});

describe('short pairs', () => {
  const kinds = {
    'small.mp4': ['-s', '48x32', '-c:v', 'libx264', '-bf', 2],
    'slow.mkv': ['-vf', 'fps=15', '-c:v', 'ffv1'],
    'full.mov': ['-pix_fmt', 'yuvj444p', '-c:v', 'mjpeg'],
    'deep.mkv': ['-pix_fmt', 'yuv422p10le', '-c:v', 'ffv1'],
    'late.ts': ['-c:v', 'mpeg2video'],
  };
  beforeAll(() => {
    for (const [name, args] of Object.entries(kinds)) ffmpeg`-i ${at('good.mp4')} ${args} ${at(name)}`;
  });

  test.each(['psnr', 'vmaf'])('share one decoder, and get the %s that each gets alone', async (metric) => {
    const pairs = [...Object.keys(kinds).map((name) => ['good.mp4', name]), ['deep.mkv', 'poor.mp4']];
    const options = { metrics: [metric] };
    const alone = [];
    for (const [reference, distorted] of pairs) alone.push(await quality(at(reference), at(distorted), options));
    const decoders = watchFfmpeg();
    expect(await batch(pairs, options)).toEqual(alone);
    expect(decoders()).toBe(1);
  });

  test.for(['full.mov', 'deep.mkv'])('the chroma of %s is not missed where PSNR is left out', async (name, context) => {
    if (!(await findLibvmaf())) skipWithNotice(context, 'nothing here has libvmaf');
    const score = (...metrics) => quality(at(name), at('poor.mp4'), { metrics });
    const [without, withPsnr] = [await score('vmaf', 'ssim'), await score('vmaf', 'ssim', 'psnr')];
    for (const key of ['vmaf', 'ssim']) expect(column(without, key)).toEqual(column(withPsnr, key));
    expect(Object.keys(withPsnr.frames[0].features).join()).toMatch(/^motion2,motion,adm2,.*,psnr_cr,vif_scale0,/);
  });

  test.each([
    ['damaged', (bytes, start) => bytes.fill(0xff, start + 1500, start + 1900)],
    ['cut short', (bytes, start) => bytes.subarray(0, start + 2500)],
  ])('one that is %s is named, and spoils no other', async (_, spoil) => {
    ffmpeg`-i ${at('good.mp4')} -c copy -movflags faststart ${at('bad.mp4')}`;
    const bytes = readFileSync(at('bad.mp4'));
    writeFileSync(at('bad.mp4'), spoil(bytes, bytes.indexOf('mdat')));
    const { aggregate } = await quality(at('good.mp4'), at('poor.mp4'), PSNR);
    const error = { code: 'SOURCE_DAMAGED', message: expect.stringContaining('bad.mp4') };
    const pairs = [
      ['good.mp4', 'poor.mp4'],
      ['good.mp4', 'bad.mp4'],
      ['bad.mp4', 'poor.mp4'],
      ['good.mp4', 'poor.mp4'],
    ];
    expect(await batch(pairs, PSNR)).toMatchObject([{ aggregate }, { error }, { error }, { aggregate }]);
  });

  test('nor does one for which FFmpeg has no decoder', async () => {
    watchFfmpeg(`case "$*" in *slow.mkv*) echo '[fatal] Decoder (codec x) not found' >&2; exit 1;; esac`);
    const [first, second] = await batch(
      [
        ['good.mp4', 'slow.mkv'],
        ['good.mp4', 'good.mp4'],
      ],
      PSNR,
    );
    expect(first.error).toEqual({ code: 'FFMPEG_LACKS_FEATURE', message: expect.stringContaining('slow.mkv') });
    expect(second.aggregate.psnr).toBe(60);
  });

  test('a stopped batch leaves no process and no file', async () => {
    const stopping = new AbortController();
    mkdirSync(at('tmp'));
    vi.stubEnv('TMPDIR', at('tmp'));
    let during;
    const onProgress = () => ((during ??= readdirSync(at('tmp'))), stopping.abort());
    const pairs = [
      ['good.mp4', 'poor.mp4'],
      ['good.mp4', 'small.mp4'],
    ];
    await expect(batch(pairs, { ...PSNR, signal: stopping.signal, onProgress })).rejects.toMatchObject({
      code: 'ABORTED',
    });
    expect([during.length > 0, readdirSync(at('tmp'))]).toEqual([true, []]);
    await expect.poll(() => ffmpegChildren()).toEqual([]);
  });
});

describe('annotated files', () => {
  const source = at('annotated.mp4');
  beforeAll(() => mezzanine(source, { duration: 0.4 }));
  const copy = (name, spans) =>
    altered(source, at(name), { video: playing(spans), args: [...STEADY, '-qp', 0, '-an'] });

  test('are decoded once, although frames are dropped and repeated', async () => {
    const faulty = copy('dropped.mp4', [
      [1, 2],
      [4, 6],
      [6, 12],
    ]);
    const decoders = watchFfmpeg();
    const report = await quality(source, faulty, PSNR);
    expect(report).toMatchObject({ pairing: { by: 'frame-number', unscored: [3] }, pooled: { psnr: { min: 60 } } });
    expect(column(report, 'distortedIndex')).toEqual([0, 1, 2, 3, 4, 6, 7, 8, 9, 10, 11]);
    expect(decoders()).toBe(2);
  });

  test('leave out an advert whose numbers happen to fit', async () => {
    const advert = await mezzanine(at('advert.mp4'), { duration: 0.4, label: 'AD' });
    const graph = "[0:v][1:v]overlay=enable='between(n,4,5)'";
    ffmpeg`-i ${source} -i ${advert} -filter_complex ${graph} ${QUICK_AVC} -qp 0 -an ${at('spliced.mp4')}`;
    expect((await quality(source, at('spliced.mp4'), PSNR)).pairing.unscored).toEqual([5, 6]);
  });

  test('are known where they do not fill the picture', async () => {
    const inset = altered(source, at('inset.mp4'), {
      video: 'pad=720:400:200:90:gray,rotate=0.05',
      args: ['-crf', 10, '-an'],
    });
    expect((await quality(inset, inset, PSNR)).pairing.by).toBe('frame-number');
  });

  test('are not looked for in text and noise', async () => {
    ffmpeg`-f lavfi -i testsrc2=s=576x324:d=0.2 ${QUICK_AVC} -qp 0 ${at('busy.mp4')}`;
    const decoders = watchFfmpeg();
    expect([(await quality(at('busy.mp4'), at('busy.mp4'), PSNR)).pairing.by, decoders()]).toEqual(['order', 2]);
  });

  test('are read at 10 bits, and when enlarged', async () => {
    ffmpeg`-i ${source} -pix_fmt yuv420p10le -c:v ffv1 -an ${at('ten.mkv')}`;
    const late = copy('late.mp4', [[3, 12]]);
    const decoders = watchFfmpeg();
    const report = await quality(at('ten.mkv'), late, { ...PSNR, scoringSize: '1024x576' });
    expect([report.pairing.by, report.pairing.unscored, decoders()]).toEqual(['frame-number', [1, 2], 2]);
  });
});
