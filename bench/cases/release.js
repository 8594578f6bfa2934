// RELEASE_CUT is the seconds that each stream is cut to. The timed jobs grow with it. The default takes about 3 minutes.
import { rmSync } from 'node:fs';
import { createFormat } from '../../dist/core/index.js';
import { builtInLadder, planBatch, runBatch } from '../../dist/index.js';
import { joinStream, runPiece } from '../../dist/wave/index.js';
import { inScratch, table } from '../measure.js';
import { waveScripts } from '../scripts.js';
import { simulate } from '../simulation.js';

const CUT = Number(process.env.RELEASE_CUT ?? 0.2);
const [SMALLEST, HD] = ['480x270', '1920x1080'];
const RATES = ['25', '30_non-fractional', '30_fractional'];
const RELEASE_4 = {
  croatia: ['resolutions_12.5_25_50', 'long_duration_25', 'add_2nd_audio_test'],
  tos: ['resolutions_15_30_60_non-fractional', 'resolutions_15_30_60_fractional', 'long_duration_30'],
  splice_main: RATES.map((rate) => `splice_main_resolutions_${rate}`),
  splice_ad: RATES.map((rate) => `splice_ad_resolutions_${rate}`),
};
const FOLDER = inScratch('release');
const OPTIONS = { codec: 'avc' };
const FEW_FRAMES = 4;

const pixelsOf = ({ width, height }) => width * height;
const pixelsAt = (resolution) => pixelsOf(createFormat({ resolution }));
const time = (seconds) => (seconds < 7200 ? `${(seconds / 60).toFixed(1)} min` : `${(seconds / 3600).toFixed(1)} h`);
/** Half a frame over, so that rounding cannot lose the last one. */
const durationOf = (frames) => ((frames + 0.5) / 30).toFixed(3);
/** Enough frames for `seconds` of each second of the cut at 1080p, and for about as much work at any other size. */
const framesFor = (resolution, seconds) =>
  FEW_FRAMES + Math.ceil((CUT * seconds * 30 * (pixelsAt(HD) + 4e5)) / (pixelsAt(resolution) + 4e5));

async function timed(work) {
  const start = performance.now();
  const result = await work();
  if (result.ok === false) throw new Error(JSON.stringify(result.streams.find(({ error }) => error)));
  return (performance.now() - start) / 1000;
}

/** The fixed cost and the cost of each unit, from a short job and a long one. */
async function fit(few, many, secondsOf) {
  const [short, long] = [await secondsOf(few), await secondsOf(many)];
  const each = Math.max(0, long - short) / (many - few);
  return { many, each, fixed: Math.max(0, short - few * each), of: (units) => short + (units - few) * each };
}

/** Times jobs as a worker runs them: one at a time, in a process that has already started. */
async function ourCosts(plan, spoken) {
  let made = 0;
  const streamOf = (resolution, frames) => ({
    ...{ ...plan[0], output: `${FOLDER}/timed-${made++}.mp4`, seek: '0', secondAudio: false },
    ...{ resolution, frameRate: '30', duration: durationOf(frames) },
  });
  const sizes = new Map();
  for (const resolution of new Set(plan.map((stream) => stream.resolution))) {
    // Most of a release is 1080p, so that size gets the longest job.
    const frames = framesFor(resolution, resolution === HD ? 60 : 15);
    const job = (count) => timed(() => runBatch([streamOf(resolution, count)], OPTIONS));
    sizes.set(resolution, await fit(FEW_FRAMES, frames, job));
  }
  const inTwo = (frames) => ({ ...OPTIONS, pieceLength: durationOf(frames / 2 - 1) });
  const soundOf = (source) =>
    fit(30, 30 + Math.ceil(CUT * 18_000), (frames) =>
      timed(() => runPiece({ ...streamOf(HD, frames), source }, 'sound', inTwo(frames))),
    );
  const [sound, otherSound] = [await soundOf(plan[0].source), await soundOf(spoken.path)];
  const join = await fit(2 * FEW_FRAMES, 2 * framesFor(HD, 45), async (frames) => {
    const stream = streamOf(HD, frames);
    for (const piece of ['sound', 0, 1]) await runPiece(stream, piece, inTwo(frames));
    return timed(() => joinStream(stream, inTwo(frames)));
  });
  return {
    lines: [...sizes, ['Sound alone', sound], [`Sound alone, from ${spoken.name}`, otherSound], [`Join, ${HD}`, join]],
    encode: ({ width, height }, frames) => sizes.get(`${width}x${height}`).of(frames),
    sound: (seconds) => sound.of(30 * seconds),
    otherSound: (seconds) => otherSound.of(30 * seconds),
    join: (format) => join.of((format.frameCount * pixelsOf(format)) / pixelsAt(HD)),
  };
}

/** The scripts are too slow to time at every size, so the other sizes lie on the line through two, by their pixels. */
async function scriptsCosts(scripts, clip) {
  const lines = [];
  for (const [resolution, seconds] of [
    [SMALLEST, 5],
    [HD, 12],
  ]) {
    const job = (frames) => scripts(clip, { resolution, duration: frames / 30 }).seconds;
    // Whole half seconds, as the script counts its frames in floating point.
    lines.push([resolution, await fit(15, 15 + 15 * Math.ceil(framesFor(resolution, seconds) / 15), job)]);
  }
  const [[, small], [, large]] = lines;
  const encode = (format, frames) => {
    const share = (pixelsOf(format) - pixelsAt(SMALLEST)) / (pixelsAt(HD) - pixelsAt(SMALLEST));
    return small.of(frames) + share * (large.of(frames) - small.of(frames));
  };
  return { lines, encode };
}

function printCosts(makers) {
  const row = table(
    'Measured: a short and a long job of each kind, at 30 fps',
    'Maker',
    'Job',
    'Frames of the long one',
    'Fixed cost',
    'Each frame',
  );
  for (const [maker, costs] of makers)
    for (const [job, { many, fixed, each }] of costs.lines)
      row(maker, job, many, `${fixed.toFixed(2)} s`, `${(1000 * each).toFixed(2)} ms`);
}

function printSimulation(plan, costs, spoken) {
  const WORKERS = [1, 8, 64];
  const row = table(
    'Simulated from those times: release 4 on workers like this machine, and the gain over one at the default piece ' +
      'length. Storage is taken to be as fast as here, however many workers share it',
    'Piece length',
    ...WORKERS.map((count) => `${count} worker${count > 1 ? 's' : ''}`),
  );
  const print = (name, jobCosts, pieceLength) => {
    const alone = simulate(plan, jobCosts, 1);
    const times = WORKERS.map((count) => simulate(plan, jobCosts, count, pieceLength));
    row(name, ...times.map((seconds) => `${time(seconds)}, ${(alone / seconds).toFixed(1)} times`));
  };
  print('No pieces', costs, 0);
  print('The default', costs);
  for (const pieceLength of [60, 30, 15]) print(`${pieceLength} s`, costs, pieceLength);
  print(`30 s, with the sound of ${spoken.name}`, { ...costs, sound: costs.otherSound }, 30);
}

/** Sound is coded the slower the more there is of it, so a second clip's is timed too. */
async function release(clips) {
  const [clip, spoken] = [clips[0], clips.at(-2)];
  if (!(CUT >= 0.08)) throw new Error('RELEASE_CUT must be 0.08 seconds or more.');
  const plan = Object.entries(RELEASE_4).flatMap(([name, ladders]) =>
    planBatch([{ path: clip.path, prefix: `${FOLDER}/${name}` }], ladders.map(builtInLadder)),
  );
  const cut = plan.map((stream) => ({ ...stream, duration: String(Math.min(CUT, stream.duration)) }));
  const measured = await timed(() => runBatch(cut, OPTIONS));
  const row = table(`Measured: release 4's ladders from ${clip.name}, in one batch`, 'Streams', 'Each cut to', 'Time');
  row(cut.length, `${CUT} s`, `${measured.toFixed(1)} s`);

  const [ours, scripts] = [await ourCosts(plan, spoken), waveScripts()];
  rmSync(FOLDER, { recursive: true });
  const makers = [['Ours', ours], ...(scripts ? [['Scripts', await scriptsCosts(scripts, clip)]] : [])];
  printCosts(makers);

  const estimate = table(
    'Estimated from those times: the whole of release 4 on this machine, a job at a time, without the second audio ' +
      `tracks. ${scripts ? "The scripts' other sizes are scaled by their pixels" : 'Set WAVE_SCRIPTS to add WAVE’s scripts'}`,
    ...['Maker', 'Time', 'Against ours'],
  );
  const ourTime = simulate(plan, ours, 1);
  for (const [maker, costs] of makers) {
    const seconds = costs === ours ? ourTime : simulate(plan, costs, 1, 0);
    estimate(maker, time(seconds), (seconds / ourTime).toFixed(1));
  }
  printSimulation(plan, ours, spoken);
}

export const CASES = { release };
