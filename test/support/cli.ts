import { spawn, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from './files.ts';

export const BIN = join(ROOT, 'bin', 'mezzanine.js');
/** Node's arguments for listing on stderr all that a program loads. */
export const LIST_MODULES = ['--import', new URL('load-spy.js', import.meta.url).href];

/** Starts the CLI. `done` gives its exit status and what it printed. */
export function startCli(args, { cwd, env } = {}) {
  const child = spawn(process.execPath, [BIN, ...args.map(String)], { cwd, env: { ...process.env, ...env } });
  const printed = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (printed[name] += text));
  const done = new Promise((resolve) => child.on('close', (status) => resolve({ status, ...printed })));
  return { child, printed, done };
}

export const cli = (args, options) => startCli(args, options).done;

/** The FFmpeg processes that `parent` started and that still run. */
export function ffmpegChildren(parent = process.pid) {
  return spawnSync('ps', ['-A', '-ww', '-o', 'pid=,ppid=,stat=,args='], { encoding: 'utf8' })
    .stdout.split('\n')
    .map((line) => /^\s*(\d+)\s+(\d+)\s+(\S+)\s+(.*)$/.exec(line))
    .filter((row) => row && Number(row[2]) === parent && !row[3].startsWith('Z') && /ffmpeg -hide_banner/.test(row[4]))
    .map((row) => ({ pid: Number(row[1]), command: row[4] }));
}

export function isRunning(pid) {
  return /^\s*[^Z\s]/.test(spawnSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' }).stdout);
}
