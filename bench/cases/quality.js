import { writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { findLibvmaf } from '../../dist/media/index.js';
import { annotate } from '../jobs.js';
import { ffmpeg, inScratch, mezzanine, race, run, scratch, table } from '../measure.js';

const VMAF = { name: 'VMAF', flags: ['--metrics', 'vmaf'], features: '' };
const ALL = { name: 'All four', flags: [], features: ':feature=name=psnr|name=float_ssim|name=float_ms_ssim' };
const QUICK = ['-an', '-c:v', 'libx264', '-preset', 'ultrafast'];
const [SMALL, PAIRS] = ['576x324', 20];

/** Gives a function that runs libvmaf on two files of the scratch folder, with as many threads as `quality` gives it. */
async function directScorer() {
  const { tool, program } = await findLibvmaf();
  return (reference, distorted, { features }) => {
    const raw = `:f=rawvideo:format_opts='video_size=${SMALL}'`;
    // With more decoding threads, the embedded ffprobe crashes now and then.
    const open = (name) => `movie=${name}:dec_threads=1${name.endsWith('.yuv') ? raw : ''}`;
    const options = `n_threads=${Math.min(8, availableParallelism())}:log_fmt=csv:log_path=direct.csv${features}`;
    const graph = `${open(distorted)}[d];${open(reference)}[r];[d][r]libvmaf=${options}`;
    const output = tool === 'ffprobe' ? ['-show_entries', 'packet=pts'] : ['-f', 'null', '-'];
    return run(program, ['-v', 'error', '-f', 'lavfi', '-i', graph, ...output], { cwd: scratch });
  };
}

function compare(row, rounds, job, metrics, contenders) {
  const result = race(rounds, contenders);
  const times = ['ours', 'direct'].map((name) => `${result.seconds(name).toFixed(1)} s`);
  row(job, metrics.name, ...times, result.ratio('ours', 'direct').toFixed(2));
}

async function long([clip], rounds = 1) {
  const direct = await directScorer();
  const row = table('quality against libvmaf, at 1080p and 30 fps', 'Pair', 'Metrics', 'quality', 'libvmaf', 'Ratio');
  ffmpeg(
    '-stream_loop',
    -1,
    '-i',
    clip.path,
    '-t',
    10,
    '-vf',
    'fps=30,scale=1920:1080,format=yuv420p',
    ...QUICK,
    '-crf',
    16,
    inScratch('plain.mp4'),
  );
  // All four metrics cost several times what VMAF does. The fixed costs weigh more on a shorter pair.
  ffmpeg('-i', inScratch('plain.mp4'), '-t', 2, '-c', 'copy', inScratch('short.mp4'));
  annotate(clip, { resolution: '1920x1080', duration: 10 }, 'annotated.mp4');
  for (const [job, name, metrics] of [
    ['10 s', 'plain.mp4', VMAF],
    ['10 s, annotated', 'annotated.mp4', VMAF],
    ['2 s', 'short.mp4', ALL],
  ]) {
    ffmpeg('-i', inScratch(name), ...QUICK, '-crf', 30, inScratch(`encode-${name}`));
    compare(row, rounds, job, metrics, {
      ours: () => mezzanine('quality', inScratch(name), inScratch(`encode-${name}`), ...metrics.flags),
      direct: () => direct(name, `encode-${name}`, metrics),
    });
  }
}

/** Each pair has two files of its own, so that nothing is saved by opening a reference once. */
function shortPairs(clip, frames, extension) {
  const codec = (crf) => (extension === 'yuv' ? [] : [...QUICK, '-crf', crf]);
  return Array.from({ length: PAIRS }, (_, index) => {
    const names = ['reference', 'distorted'].map((role) => `${role}-${index}.${extension}`);
    const output = (name, blur, crf) => [
      '-vf',
      `scale=s=${SMALL},format=yuv420p,gblur=sigma=${blur}`,
      '-frames:v',
      frames,
      ...codec(crf),
      inScratch(name),
    ];
    ffmpeg('-i', clip.path, ...output(names[0], 0, 16), ...output(names[1], 0.5 + index / PAIRS, 30));
    return names;
  });
}

async function batch([clip], rounds = 1) {
  const direct = await directScorer();
  const row = table(
    `A batch of ${PAIRS} pairs of ${SMALL} against libvmaf on each in turn`,
    ...['Pairs', 'Metrics', 'quality', 'libvmaf', 'Ratio'],
  );
  for (const [job, pairs] of [
    ['3 frames, raw', shortPairs(clip, 3, 'yuv')],
    ['12 frames, MP4', shortPairs(clip, 12, 'mp4')],
  ]) {
    writeFileSync(inScratch('pairs.txt'), pairs.map((names) => names.join(' ')).join('\n'));
    const flags = ['--batch', inScratch('pairs.txt'), '--pixel-format', 'yuv420p', '--size', SMALL];
    for (const metrics of [ALL, VMAF]) {
      compare(row, rounds, job, metrics, {
        ours: () => mezzanine('quality', ...flags, ...metrics.flags),
        direct: () => ({ seconds: pairs.reduce((sum, names) => sum + direct(...names, metrics).seconds, 0) }),
      });
    }
  }
}

export const CASES = { quality: long, 'quality-batch': batch };
