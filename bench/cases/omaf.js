import { mkdirSync, writeFileSync } from 'node:fs';
import { locateTool } from '../../dist/media/index.js';
import { costFileOf, costTables, tileArguments } from '../../dist/omaf/tile/encoder-arguments.js';
import { ffmpeg, inScratch, mezzanine, race, run, table } from '../measure.js';

/** Half the usual side, which is a quarter of the pixels. */
const SIDE = 384;
const [QP, RATE, SECONDS] = [32, 30, 4];
const PLAN = {
  motion: 'none',
  qps: [QP],
  segmentFrames: RATE,
  blockSize: 64,
  pixelFormat: 'yuv420p',
  colour: { primaries: 'bt709', transfer: 'bt709', matrix: 'bt709', range: 'limited' },
};

/** One FFmpeg that projects the source, and encodes the 48 tiles with the same settings. */
function bare(source, seconds) {
  const folder = inScratch('bare');
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/${costFileOf(QP)}`, costTables(QP, PLAN.pixelFormat));
  const tiles = (name, side) => {
    const labels = Array.from({ length: 24 }, (_, n) => `${name}${n}`);
    const crop = (label, n) =>
      `[${label}]crop=${side}:${side}:${(n % 6) * side}:${Math.floor(n / 6) * side}[${label}t]`;
    return { labels, graph: [`[${name}]split=24[${labels.join('][')}]`, ...labels.map(crop)] };
  };
  const [high, low] = [tiles('high', SIDE), tiles('low', SIDE / 2)];
  const cube = `v360=e:c3x2:out_forder=lfrdbu:out_frot=000313:w=${6 * SIDE}:h=${4 * SIDE}`;
  const graph = [
    `[0:v]${cube},split[high][half]`,
    '[half]scale=iw/2:ih/2:flags=bilinear[low]',
    ...high.graph,
    ...low.graph,
  ];
  const outputs = [...high.labels, ...low.labels].flatMap((label) => [
    ...['-map', `[${label}t]`, ...tileArguments(PLAN, QP), `${label}.265`],
  ]);
  const input = ['-v', 'error', '-nostdin', '-y', '-t', seconds, '-i', source];
  return run(locateTool('ffmpeg').path, [...input, '-filter_complex', graph.join(';'), ...outputs], { cwd: folder });
}

function tiled(source, seconds, ...flags) {
  const settings = ['--tile-size', SIDE, '--qp', QP, '-d', seconds, '--json'];
  const result = mezzanine('omaf', 'tile', source, inScratch('tiled'), ...settings, ...flags);
  const { checkSeconds } = JSON.parse(result.stdout);
  return { ...result, seconds: result.seconds - checkSeconds, checkSeconds };
}

function tile([clip], rounds = 1) {
  const source = inScratch('sphere.mp4');
  const picture = `scale=${8 * SIDE}:${4 * SIDE},setsar=1,fps=${RATE},format=yuv420p`;
  ffmpeg('-t', SECONDS, '-i', clip.path, '-an', '-vf', picture, '-c:v', 'libx264', '-preset', 'ultrafast', source);
  const results = race(rounds, {
    bare: () => bare(source, SECONDS),
    tile: () => tiled(source, SECONDS, '--no-annotations'),
  });
  const row = table(
    `omaf tile: ${SECONDS} s as a cube map of ${SIDE}-pixel tiles, without the check`,
    'Job',
    'Time',
    'Ratio',
  );
  row('Bare FFmpeg', `${results.seconds('bare').toFixed(1)} s`, '1');
  row('tile', `${results.seconds('tile').toFixed(1)} s`, results.ratio('tile', 'bare').toFixed(2));

  const memory = table('omaf tile with annotations, by length', 'Length', 'Time', 'Check', "Node's peak memory");
  for (const length of [1, SECONDS]) {
    const { seconds, checkSeconds, megabytes } = tiled(source, length);
    memory(`${length} s`, `${seconds.toFixed(1)} s`, `${checkSeconds.toFixed(1)} s`, `${megabytes.toFixed(0)} MB`);
  }
}

export const CASES = { tile };
