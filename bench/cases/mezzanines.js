// What the pipeline itself costs, in time and memory.
import { builtInLadder } from '../../dist/index.js';
import { asHdr, asProRes } from '../footage.js';
import { annotate, annotateInCode, bareTranscode, HD, jobSeconds, UHD } from '../jobs.js';
import { inScratch, mezzanine, race, seconds, table } from '../measure.js';

const megabytes = (value) => `${value.toFixed(0)} MB`;

async function pipeline(clips, rounds = 3) {
  const row = table('The pipeline against a bare transcode', 'Job', 'Clip', 'annotate', 'Bare', 'Ratio');
  for (const resolution of [HD, '480x270']) {
    for (const clip of clips.slice(0, -1)) {
      const job = { resolution, duration: 30 };
      const result = race(rounds, { ours: () => annotate(clip, job), bare: await bareTranscode(clip, job) });
      const times = [result.seconds('ours'), result.seconds('bare')].map(seconds);
      row(`${resolution}, ${job.duration} s`, clip.name, ...times, result.ratio('ours', 'bare').toFixed(2));
    }
  }
}

async function start([clip], rounds = 7) {
  const row = table('One frame at 1080p', 'Command', 'Time', 'Bare FFmpeg', 'Ratio');
  const job = { resolution: HD, duration: 0.034 };
  const result = race(rounds, {
    annotate: () => annotate(clip, job),
    preview: () => mezzanine('preview', clip.path, inScratch('frame.png')),
    bare: await bareTranscode(clip, job),
  });
  for (const name of ['annotate', 'preview']) {
    row(
      name,
      ...[name, 'bare'].map((which) => `${result.seconds(which).toFixed(2)} s`),
      result.ratio(name, 'bare').toFixed(1),
    );
  }
}

function memory(clips) {
  const row = table('Node’s peak memory', 'Job', 'Peak', 'At ten times the length', 'Ratio');
  const calm = clips.at(-2);
  const [hd, uhd] = [jobSeconds('MEMORY', 12), jobSeconds('MEMORY', 12) / 10];
  for (const [name, make, clip, resolution, duration] of [
    ['CLI, 1080p 8-bit', annotate, calm, HD, hd],
    ['SDK, 1080p 8-bit', annotateInCode, calm, HD, hd],
    ['CLI, 2160p 10-bit', annotate, asHdr(calm, UHD, 2), UHD, uhd],
  ]) {
    const [short, long] = [1, 10].map((times) => make(clip, { resolution, duration: times * duration }).megabytes);
    row(`${name}, ${duration} s`, megabytes(short), megabytes(long), (long / short).toFixed(2));
  }
}

function ladder(clips, rounds = 1) {
  const row = table('The default ladder from 2160p ProRes', 'Job', 'batch', 'Separate runs', 'Ratio', 'Node’s peak');
  const duration = jobSeconds('LADDER', 5);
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

export const CASES = { pipeline, start, memory, ladder };
