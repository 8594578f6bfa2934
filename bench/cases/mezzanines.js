import { statSync } from 'node:fs';
import { builtInLadder } from '../../dist/index.js';
import { asHdr, asProRes, repeated } from '../footage.js';
import { annotate, bareTranscode } from '../jobs.js';
import { ffmpeg, inScratch, mezzanine, race, table } from '../measure.js';
import { waveScripts } from '../scripts.js';

const [HD, UHD] = ['1920x1080', '3840x2160'];
const LEAST_PROFILE_SECONDS = 9;
const seconds = (value) => `${value.toFixed(1)} s`;
const megabytes = (value) => `${value.toFixed(0)} MB`;

async function pipeline(clips, rounds = 3) {
  const row = table('The pipeline against a bare transcode', 'Job', 'Clip', 'annotate', 'Bare', 'Ratio', 'Node’s peak');
  const jobs = [
    ...clips.map((clip) => ['1080p 8-bit', clip, { resolution: HD, duration: clip === clips.at(-1) ? 10 : 60 }]),
    ['2160p 10-bit', asHdr(clips[0], UHD, 3), { resolution: UHD, duration: 3 }],
    ...clips
      .slice(0, -1)
      .flatMap((clip) => [clip, repeated(clip, 60)])
      .map((clip) => ['480x270', clip, { resolution: '480x270', duration: 60 }]),
  ];
  for (const [name, clip, job] of jobs) {
    const result = race(rounds, { ours: () => annotate(clip, job), bare: await bareTranscode(clip, job) });
    const times = [result.seconds('ours'), result.seconds('bare')].map(seconds);
    row(
      `${name}, ${job.duration} s`,
      clip.name,
      ...times,
      result.ratio('ours', 'bare').toFixed(2),
      megabytes(result.megabytes('ours')),
    );
  }
}

function psnr(name) {
  const { stderr } = ffmpeg(
    '-i',
    inScratch(name),
    '-i',
    inScratch('lossless.mp4'),
    '-lavfi',
    'psnr',
    '-an',
    '-f',
    'null',
    '-',
  );
  return Number(/PSNR .*average:([\d.]+)/.exec(stderr)[1]);
}

function profiles(codec, clips, rounds = 1) {
  const scripts = waveScripts();
  const row = table(
    `The ${codec} profiles at 1080p${scripts ? '' : ' (set WAVE_SCRIPTS to add WAVE’s scripts)'}`,
    ...[
      'Job',
      'Clip',
      'Scripts',
      'reference',
      'fast',
      'Pipeline gain',
      'Settings gain',
      'Whole gain',
      'PSNR, fast − reference',
      'Size, fast ÷ reference',
    ],
  );
  for (const clip of clips) {
    // The scripts would take hours over a minute of each, and a very short job would measure only start-up.
    const job = { resolution: HD, duration: 1 };
    while (annotate(clip, job).seconds < LEAST_PROFILE_SECONDS) job.duration *= 2;
    const withProfile = (profile) => () => annotate(clip, job, `${profile}.mp4`, '--profile', profile);
    withProfile('lossless')();
    const result = race(rounds, {
      ...(scripts && { scripts: () => scripts(clip, job) }),
      reference: withProfile('reference'),
      fast: withProfile('fast'),
    });
    const gain = (slow, quick) => (slow === 'scripts' && !scripts ? '' : result.ratio(slow, quick).toFixed(2));
    const size = (name) => statSync(inScratch(name)).size;
    row(
      ...[`${codec}, ${job.duration} s`, clip.name, scripts ? seconds(result.seconds('scripts')) : ''],
      ...[seconds(result.seconds('reference')), seconds(result.seconds('fast'))],
      ...[gain('scripts', 'reference'), gain('reference', 'fast'), gain('scripts', 'fast')],
      ...[
        `${(psnr('fast.mp4') - psnr('reference.mp4')).toFixed(2)} dB`,
        (size('fast.mp4') / size('reference.mp4')).toFixed(2),
      ],
    );
  }
}

function memory(clips) {
  const row = table('Node’s peak memory', 'Job', 'Peak', 'At ten times the length', 'Ratio');
  const calm = clips.at(-2);
  for (const [name, clip, resolution, duration] of [
    ['1080p 8-bit', calm, HD, 12],
    ['2160p 10-bit', asHdr(calm, UHD, 3), UHD, 2],
  ]) {
    const [short, long] = [1, 10].map((times) => annotate(clip, { resolution, duration: times * duration }).megabytes);
    row(`${name}, ${duration} s`, megabytes(short), megabytes(long), (long / short).toFixed(2));
  }
}

function ladder(clips, rounds = 1) {
  const row = table('The default ladder from 2160p ProRes', 'Job', 'batch', 'Separate runs', 'Ratio', 'Node’s peak');
  const duration = 5;
  const source = asProRes(clips[0], duration);
  const { entries } = builtInLadder('default');
  const json = JSON.stringify(
    Object.fromEntries(
      entries.map((entry) => [entry.resolution, [[entry.frameRate, duration, 0, entry.label, entry.variants, false]]]),
    ),
  );
  const streams = entries.flatMap(({ resolution, label, variants }) =>
    Array.from({ length: variants }, (_, i) => ({ resolution, duration, label: label + (i + 1) })),
  );
  const result = race(rounds, {
    batch: () => mezzanine('batch', source.path, inScratch('ladder'), '-r', json, '--force'),
    separate: () => ({ seconds: streams.reduce((sum, job) => sum + annotate(source, job).seconds, 0) }),
  });
  const times = [result.seconds('batch'), result.seconds('separate')].map(seconds);
  row(
    `${streams.length} streams, ${duration} s`,
    ...times,
    result.ratio('batch', 'separate').toFixed(2),
    megabytes(result.megabytes('batch')),
  );
}

function verify(clips, rounds = 3) {
  const row = table('verify against a bare decode', 'File', 'Clip', 'verify', 'Bare', 'Ratio', 'Node’s peak');
  for (const clip of clips.slice(0, -1)) {
    annotate(clip, { resolution: HD, duration: 60 });
    const path = inScratch('ours.mp4');
    const result = race(rounds, {
      verify: () => mezzanine('verify', path),
      bare: () => ffmpeg('-i', path, '-f', 'null', '-'),
    });
    const times = [result.seconds('verify'), result.seconds('bare')].map(seconds);
    row(
      '1080p, 60 s',
      clip.name,
      ...times,
      result.ratio('verify', 'bare').toFixed(2),
      megabytes(result.megabytes('verify')),
    );
  }
}

const avc = (clips, rounds) => profiles('AVC', clips, rounds);
const hevc = (clips, rounds) =>
  profiles(
    'HEVC',
    clips.map((clip) => asHdr(clip, HD, 8)),
    rounds,
  );

export const CASES = { pipeline, avc, hevc, memory, ladder, verify };
