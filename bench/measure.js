import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { locateTool, temporaryFolder } from '../dist/media/index.js';

export const scratch = temporaryFolder().path;
export const inScratch = (name) => join(scratch, name);

/** Runs a program to its end. Gives its wall time, and what it printed. */
export function run(program, args, options = {}) {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(program, args.map(String), {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    ...options,
  });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed: ${error?.message ?? stdout + stderr}`);
  return { seconds: (performance.now() - start) / 1000, stdout, stderr };
}

export const ffmpeg = (...args) =>
  run(locateTool('ffmpeg').path, ['-hide_banner', '-nostdin', '-nostats', '-y', ...args]);

/** Runs Node. Also gives its peak memory, in MB. */
export function node(...args) {
  const env = { ...process.env, PEAK_MEMORY_FILE: inScratch('peak') };
  const result = run(process.execPath, ['--import', new URL('peak-memory.js', import.meta.url), ...args], { env });
  return { ...result, megabytes: Number(readFileSync(env.PEAK_MEMORY_FILE, 'utf8')) / 1e6 };
}

export const mezzanine = (...args) =>
  node(fileURLToPath(new URL('../bin/mezzanine.js', import.meta.url)), ...args, '--quiet');

export const seconds = (value) => `${value.toFixed(1)} s`;

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Runs each contender in turn, `rounds` times, so that a busy spell on the machine slows them alike. */
export function race(rounds, contenders) {
  const results = Array.from({ length: rounds }, () =>
    Object.fromEntries(Object.entries(contenders).map(([name, go]) => [name, go()])),
  );
  return {
    seconds: (name) => median(results.map((round) => round[name].seconds)),
    ratio: (name, baseline) => median(results.map((round) => round[name].seconds / round[baseline].seconds)),
    megabytes: (name) => Math.max(...results.map((round) => round[name].megabytes)),
  };
}

/** Prints a Markdown table a row at a time, as the rows are slow to come. */
export function table(title, ...headings) {
  const print = (cells) => console.log(`| ${cells.join(' | ')} |`);
  console.log(`\n${title}\n`);
  print(headings);
  print(headings.map(() => '---'));
  return (...cells) => print(cells);
}
