import { copyFileSync, cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join, resolve } from 'node:path';
import { waveFlags } from './jobs.js';
import { inScratch, run } from './measure.js';

/** Gives a function that runs WAVE's Python script, where WAVE_SCRIPTS names a checkout of it. */
export function waveScripts() {
  if (!process.env.WAVE_SCRIPTS) return undefined;
  // The script litters its working folder, and takes its font only by a relative path.
  const cwd = inScratch('scripts');
  cpSync(process.env.WAVE_SCRIPTS, cwd, { recursive: true, filter: (path) => !path.endsWith('.git') });
  const font = createRequire(import.meta.url).resolve('@expo-google-fonts/cousine/400Regular/Cousine_400Regular.ttf');
  copyFileSync(font, join(cwd, 'assets', 'Cousine.ttf'));
  const python = process.env.WAVE_PYTHON ?? '/usr/bin/python3';
  // It runs its own helper with whatever `python` is on the PATH.
  mkdirSync(join(cwd, 'bin'));
  symlinkSync(python, join(cwd, 'bin', 'python'));
  const env = { ...process.env, PATH: join(cwd, 'bin') + delimiter + process.env.PATH };
  return (clip, job) =>
    run(python, ['mezzanine.py', ...waveFlags(job), '--font', 'assets/Cousine.ttf', resolve(clip.path), 'theirs.mp4'], {
      cwd,
      env,
    });
}
