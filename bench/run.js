// npm run bench -- [--case NAME]... [--rounds N] [CLIP...]
import { existsSync, readdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { describeFfmpeg } from '../dist/index.js';
import { ROOT } from '../scripts/project.js';
import { benchClips } from './footage.js';

const CASES = {};
for (const file of readdirSync(join(ROOT, 'bench', 'cases')))
  Object.assign(CASES, (await import(`./cases/${file}`)).CASES);

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { case: { type: 'string', multiple: true }, rounds: { type: 'string' } },
});
const besideCheckout = join(ROOT, '..', 'shared', 'footage');
const found = existsSync(besideCheckout) ? readdirSync(besideCheckout).map((name) => join(besideCheckout, name)) : [];
const paths = positionals.length > 0 ? positionals : found;
const names = values.case ?? Object.keys(CASES);
if (paths.length === 0 || !names.every((name) => name in CASES) || !(Number(values.rounds ?? 1) >= 1)) {
  console.error(`usage: npm run bench -- [--case ${Object.keys(CASES).join('|')}]... [--rounds N] CLIP...`);
  console.error('Each clip is real 16:9 SDR footage with sound, 8 s or longer.');
  process.exit(2);
}

const { ffmpeg } = await describeFfmpeg();
console.log(
  `${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}, FFmpeg ${ffmpeg.version}`,
);
const clips = benchClips(paths);
for (const name of names) {
  try {
    await CASES[name](clips, values.rounds && Number(values.rounds));
  } catch (error) {
    // The other cases take too long to lose.
    console.error(`${name} failed:`, error);
    process.exitCode = 1;
  }
}
