// The encoder profiles, against WAVE's scripts and against each other.
import { statSync } from 'node:fs';
import { asHdr } from '../footage.js';
import { annotate, HD, jobSeconds } from '../jobs.js';
import { ffmpeg, inScratch, race, seconds, table } from '../measure.js';
import { waveScripts } from '../scripts.js';

/** The first clip is camera footage, and the last is that with grain. HEVC jobs are 10-bit HDR. */
function scripts(clips, rounds = 1) {
  const theirs = waveScripts();
  if (!theirs) return console.log('\nSet WAVE_SCRIPTS to compare with WAVE’s scripts.');
  const row = table('fast against WAVE’s scripts at 1080p', 'Job', 'Clip', 'Scripts', 'fast', 'Gain');
  for (const [codec, clip, duration] of [
    ['AVC', clips[0], jobSeconds('CAMERA', 30)],
    ['AVC', clips.at(-1), jobSeconds('GRAIN', 30)],
    ['HEVC', asHdr(clips[0], HD, jobSeconds('HEVC', 4)), jobSeconds('HEVC', 4)],
  ]) {
    const job = { resolution: HD, duration };
    const result = race(rounds, { theirs: () => theirs(clip, job), ours: () => annotate(clip, job) });
    const times = [result.seconds('theirs'), result.seconds('ours')].map(seconds);
    row(`${codec}, ${duration} s`, clip.name, ...times, result.ratio('theirs', 'ours').toFixed(1));
  }
}

function psnr(name) {
  const files = [name, 'lossless.mp4'].flatMap((file) => ['-i', inScratch(file)]);
  return Number(/PSNR .*average:([\d.]+)/.exec(ffmpeg(...files, '-lavfi', 'psnr', '-an', '-f', 'null', '-').stderr)[1]);
}

function profiles(codec, jobs, rounds = 1) {
  const names = ['reference', 'fast', 'lossless'];
  const row = table(
    `The ${codec} profiles at 1080p`,
    'Job',
    'Clip',
    ...names,
    'PSNR of fast',
    'Size of fast',
    'Size of lossless',
  );
  for (const [clip, duration] of jobs) {
    const job = (profile) => () => annotate(clip, { resolution: HD, duration }, `${profile}.mp4`, '--profile', profile);
    const result = race(rounds, Object.fromEntries(names.map((name) => [name, job(name)])));
    const size = (name) => statSync(inScratch(`${name}.mp4`)).size;
    const gain = psnr('fast.mp4') - psnr('reference.mp4');
    row(
      ...[`${codec}, ${duration} s`, clip.name, ...names.map((name) => seconds(result.seconds(name)))],
      `${gain < 0 ? '' : '+'}${gain.toFixed(2)} dB`,
      ...['fast', 'lossless'].map((name) => (size(name) / size('reference')).toFixed(2)),
    );
  }
}

/** The reference takes three times as long with grain. */
const withLengths = (clips, length) => clips.map((clip) => [clip, clip === clips.at(-1) ? length / 4 : length]);

const avc = (clips, rounds) => profiles('AVC', withLengths(clips, jobSeconds('AVC', 8)), rounds);

function hevc(clips, rounds) {
  const jobs = withLengths(clips, jobSeconds('HEVC', 4)).map(([clip, length]) => [asHdr(clip, HD, length), length]);
  profiles('HEVC', jobs, rounds);
}

export const CASES = { scripts, avc, hevc };
